/* Hands libFuzzer's input to the function that the build names as TARGET. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t* bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t* bytes, size_t size)
{
    (void)TARGET(bytes, size);
    return 0;
}
