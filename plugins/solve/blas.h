/* The routines of the serial OpenBLAS, which is loaded only while they are needed. [build]
 *
 * A plugin that was linked to it would leave it in the process under its usual name, and a DAW or
 * Python that asked for its own BLAS later would get this one. */
#ifndef BASIN_SOLVE_BLAS_H
#define BASIN_SOLVE_BLAS_H

#include <basin/plugin.h>

#include <cblas.h>

/* The last four take Fortran's arguments, and then the length of each text among them. */
typedef struct NefBlas {
    void* library;
    const BasinConfig* config;
    __typeof__(cblas_dgemm)* dgemm;
    __typeof__(cblas_dgemv)* dgemv;
    __typeof__(cblas_dsyrk)* dsyrk;
    void (*dpotrf)(const char* triangle, const int* n, double* a, const int* lda, int* info,
                   size_t);
    void (*dpotrs)(const char* triangle, const int* n, const int* columns, const double* a,
                   const int* lda, double* b, const int* ldb, int* info, size_t);
    void (*dgeev)(const char* left, const char* right, const int* n, double* a, const int* lda,
                  double* re, double* im, double* vl, const int* ldvl, double* vr, const int* ldvr,
                  double* work, const int* lwork, int* info, size_t, size_t);
    void (*dgesvd)(const char* left, const char* right, const int* m, const int* n, double* a,
                   const int* lda, double* values, double* u, const int* ldu, double* vt,
                   const int* ldvt, double* work, const int* lwork, int* info, size_t, size_t);
} NefBlas;

/* Call nef_blas_close() whatever the result. While one is open, another costs next to nothing.
   It holds the basin_lock() of `config`, which is NULL outside `create`. */
bool nef_blas_open(NefBlas* blas, const BasinConfig* config, BasinError* error);
void nef_blas_close(NefBlas* blas);

#endif
