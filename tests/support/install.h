/* An installed basin, used as someone would who has no source tree. */
#ifndef BASIN_TESTS_INSTALL_H
#define BASIN_TESTS_INSTALL_H

#include "shell.h"

/* The DESTDIR in the scratch folder, into which this build is installed on the first call. */
const char* staged(void);

/* Runs a bash script, which stops at the first failure. Of all copies of basin it finds the one
   below `tree`, which is also $1. Its home is the scratch folder, and BASIN_PATH is not set. */
Result as_user(const char* tree, const char* script);

/* The BLAS and LAPACK libraries that a binary loads, a path a line. */
const char* blas_of(const char* binary);

#endif
