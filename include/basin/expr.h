/* The host's expression compiler, as it is lent to plugins:
 *
 *     const BasinExprApi* expr = config->service(BASIN_SERVICE_EXPR);
 *
 * The language is that of patches, without `t`. Thread marks are explained in plugin.h.
 *
 * SPDX-License-Identifier: ISC
 */
#ifndef BASIN_EXPR_H
#define BASIN_EXPR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BASIN_SERVICE_EXPR "expr"

typedef struct BasinExpr BasinExpr;

typedef struct BasinExprError {
    char message[384];
    size_t offset; /* of the mistake, in bytes from the start of the text */
} BasinExprError;

typedef struct BasinExprApi {
    uint32_t struct_size;

    /* [build] Compiles `text` over the variables `names`, or gives NULL and fills `error`. Of two
       equal names the first counts, and any name hides a built-in one. */
    BasinExpr* (*compile)(const char* text, const char* const* names, uint32_t name_count,
                          BasinExprError* error);

    /* [build] Accepts NULL. */
    void (*destroy)(BasinExpr* expr);

    /* [audio] The value, given one value for each name. It may be NaN or infinite. */
    double (*evaluate)(const BasinExpr* expr, const double* values);

    /* [audio] Whether the expression mentions `names[index]`. */
    bool (*uses)(const BasinExpr* expr, uint32_t index);
} BasinExprApi;

#ifdef __cplusplus
}
#endif
#endif
