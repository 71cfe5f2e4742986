#include "analysis/volterra.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

enum {
    MEMORY = 6,
    TERMS = 84, /* of a cubic in MEMORY values; the linear model may have as many */
    COLUMNS = TERMS + 1,
    MAX_ROWS = 6000,
    /* The F test counts no more points than this. Otherwise any trace of nonlinearity would win in
       a long file, and the noise limit would grow with the length. */
    MAX_POINTS = 1000,
    POINTS_PER_TERM = 4,
    NORMALS = 8192,
};

static const double significance = 0.01;

typedef struct Fit {
    size_t rows;
    int terms;     /* the most that a model may have */
    double points; /* how many of the rows are a whole interval apart */
    double linear[MAX_ROWS][COLUMNS], cubic[MAX_ROWS][COLUMNS]; /* terms, then the next value */
    double gram[COLUMNS][COLUMNS];
    double normals[NORMALS]; /* the noise picks from these at random */
} Fit;

/* SplitMix64 of a counter, so that noise is made only for the values that are looked at. */
static double uniform_at(uint64_t index)
{
    uint64_t bits = (index + 1) * 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return 0x1p-53 * (double)((bits ^ (bits >> 31)) >> 11);
}

static double normal_at(uint64_t index)
{
    return sqrt(-2 * log(1 - uniform_at(2 * index))) * cos(2 * M_PI * uniform_at(2 * index + 1));
}

static void draw_normals(Fit* fit)
{
    for (uint64_t i = 0; i < NORMALS; i++)
        fit->normals[i] = normal_at(i);
}

static double noisy_value(const Fit* fit, const Series* series, size_t i, double noise)
{
    const double pick = uniform_at(((uint64_t)0x6261736e << 32) + i);
    return series->values[i] + noise * fit->normals[(int)(pick * NORMALS)];
}

/* The monomials of `memory` values, by rising degree. */
static void monomials(const double* past, int memory, double* terms)
{
    int n = 0;
    terms[n++] = 1;
    for (int i = 0; i < memory; i++)
        terms[n++] = past[i];
    for (int i = 0; i < memory; i++)
        for (int j = 0; j <= i; j++)
            terms[n++] = past[i] * past[j];
    for (int i = 0; i < memory; i++)
        for (int j = 0; j <= i; j++)
            for (int k = 0; k <= j; k++)
                terms[n++] = past[i] * past[j] * past[k];
}

static void fill_linear(Fit* fit, const Series* series, double noise)
{
    const size_t most = series->count / series->lag / (POINTS_PER_TERM + 1);
    fit->terms = most < TERMS ? (int)most : TERMS;
    const size_t first = (size_t)(fit->terms - 1) * series->lag, span = series->count - first;
    fit->rows = span < MAX_ROWS ? span : MAX_ROWS;
    fit->points = fmin((double)span / (double)series->lag, (double)fit->rows);
    for (size_t row = 0; row < fit->rows; row++) {
        const size_t now = first + row * span / fit->rows;
        fit->linear[row][0] = 1;
        for (int back = 1; back < fit->terms; back++)
            fit->linear[row][back] =
                noisy_value(fit, series, now - (size_t)back * series->lag, noise);
        fit->linear[row][fit->terms] = noisy_value(fit, series, now, noise);
    }
}

/* The mean square error of the fit of column `terms` by the first 1, 2, ... columns. One Cholesky
   factor gives them all: its last row holds what each further term explains. */
static bool nested_errors(Fit* fit, const double* table, int terms, double* errors)
{
    cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, terms + 1, (int)fit->rows,
                1 / (double)fit->rows, table, COLUMNS, 0, &fit->gram[0][0], COLUMNS);
    for (int i = 0; i <= terms; i++) /* a signal of a few levels makes terms alike */
        fit->gram[i][i] *= 1 + 1e-11;
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', terms + 1, &fit->gram[0][0], COLUMNS) != 0)
        return false;
    double left = 0;
    for (int used = terms; used >= 1; used--) {
        left += fit->gram[used][terms] * fit->gram[used][terms];
        errors[used] = left;
    }
    return true;
}

static void consider(Predictor* best, const Fit* fit, int memory, int degree, int terms,
                     const double* errors)
{
    if (terms > fit->terms)
        return;
    const double criterion = log(errors[terms]) / 2 + terms / fit->points;
    if (criterion < best->criterion)
        *best = (Predictor){memory, degree, terms, errors[terms] / (1 - terms / fit->points),
                            criterion};
}

static bool choose_predictors(Fit* fit, Contest* contest)
{
    double errors[COLUMNS] = {0};
    contest->linear = contest->polynomial = (Predictor){.criterion = HUGE_VAL};
    if (!nested_errors(fit, &fit->linear[0][0], fit->terms, errors))
        return false;
    for (int terms = 1; terms <= fit->terms; terms++)
        consider(&contest->linear, fit, terms - 1, 1, terms, errors);

    for (int memory = 1; memory <= MEMORY; memory++) {
        const int quadratic = (memory + 1) * (memory + 2) / 2, cubic = quadratic * (memory + 3) / 3;
        const int terms = cubic <= fit->terms ? cubic : quadratic;
        if (terms > fit->terms)
            break;
        for (size_t row = 0; row < fit->rows; row++) {
            monomials(&fit->linear[row][1], memory, fit->cubic[row]);
            fit->cubic[row][terms] = fit->linear[row][fit->terms];
        }
        if (!nested_errors(fit, &fit->cubic[0][0], terms, errors))
            return false;
        consider(&contest->polynomial, fit, memory, 2, quadratic, errors);
        consider(&contest->polynomial, fit, memory, 3, cubic, errors);
    }
    return true;
}

/* The regularized incomplete beta function by its power series, for x up to about a / (a + b). */
static double beta_tail(double x, double a, double b)
{
    double sum = 0, term = 1;
    for (int n = 0; term > 1e-16 * sum; n++) {
        sum += term;
        term *= x * (a + b + n) / (a + 1 + n);
    }
    return sum / a * exp(a * log(x) + b * log1p(-x) + lgamma(a + b) - lgamma(a) - lgamma(b));
}

static double f_test(const Contest* contest, double points)
{
    const double ratio = contest->linear.variance / contest->polynomial.variance;
    const double counted = fmin(1, MAX_POINTS / points);
    const double a = counted * (points - contest->polynomial.terms) / 2;
    const double b = counted * (points - contest->linear.terms) / 2, x = a / (a + b * ratio);
    return ratio > 1 ? beta_tail(x, a, b) : 1 - beta_tail(1 - x, b, a);
}

bool volterra_add_noise(const Series* series, double noise, Series* noisy, Error* error)
{
    *noisy = *series;
    noisy->values = malloc(series->count * sizeof(double));
    for (size_t i = 0; noisy->values && i < series->count; i++)
        noisy->values[i] = series->values[i] + noise * normal_at(i);
    return noisy->values || FAIL_MEMORY(error);
}

bool volterra_contest(const Series* series, double noise, Contest* contest, Error* error)
{
    Fit* fit = malloc(sizeof *fit);
    if (!fit)
        return FAIL_MEMORY(error);
    draw_normals(fit);
    fill_linear(fit, series, noise);
    const bool solved = choose_predictors(fit, contest);
    if (solved) {
        contest->p = f_test(contest, fit->points);
        contest->polynomial_wins =
            contest->polynomial.criterion < contest->linear.criterion && contest->p < significance;
    }
    free(fit);
    return solved || FAIL(error, "no predictor can be fitted to this signal");
}
