#include "cli/json.h"

#include <errno.h>
#include <math.h>
#include <string.h>

json_t* json_measure(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

/* Gives the array, or NULL after releasing it. */
static json_t* append(json_t* array, json_t* item)
{
    if (json_array_append_new(array, item) == 0)
        return array;
    json_decref(array);
    return NULL;
}

json_t* json_measures(const double* values, size_t count, size_t stride)
{
    json_t* array = json_array();
    for (size_t i = 0; array && i < count; i++)
        array = append(array, json_measure(values[i * stride]));
    return array;
}

json_t* json_table(const double* values, size_t rows, size_t columns)
{
    json_t* array = json_array();
    for (size_t row = 0; array && row < rows; row++)
        array = append(array, json_measures(values + row * columns, columns, 1));
    return array;
}

bool json_print(json_t* root, Error* error)
{
    if (!root)
        return FAIL_MEMORY(error);
    const bool ok = json_dumpf(root, stdout, JSON_REAL_PRECISION(10)) == 0 && putchar('\n') != EOF;
    json_decref(root);
    return ok || FAIL(error, "cannot write the result: %s", strerror(errno));
}

bool json_print_with_table(json_t* root, const char* key, const double* values, size_t rows,
                           size_t columns, Error* error)
{
    if (!root)
        return FAIL_MEMORY(error);
    putchar('{');
    json_dumpf(root, stdout, JSON_EMBED | JSON_REAL_PRECISION(10));
    json_decref(root);
    printf(", \"%s\": [", key);
    for (size_t row = 0; row < rows; row++) {
        for (size_t column = 0; column < columns; column++, values++) {
            fputs(column ? ", " : row ? ", [" : "[", stdout);
            if (isfinite(*values))
                printf("%.10g", *values);
            else
                fputs("null", stdout);
        }
        putchar(']');
    }
    return puts("]}") >= 0 || FAIL(error, "cannot write the result: %s", strerror(errno));
}
