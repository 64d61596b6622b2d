#include "linear/sparse_lu.h"

#include <slu_ddefs.h>

struct SparseLu {
    Context *ctx;
    int32_t size;
    int32_t *turns, *columns, *rows, *tree;
    SuperMatrix lower, upper;
    SuperLUStat_t counts;
    bool has_factors;
};

static SuperMatrix as_columns(const Csr *transposed)
{
    SuperMatrix matrix;
    dCreate_CompCol_Matrix(&matrix, transposed->rows, transposed->rows, transposed->count, transposed->values,
                           transposed->indices, transposed->starts, SLU_NC, SLU_D, SLU_GE);
    return matrix;
}

void sparse_order(const Csr *pattern, int32_t *turns)
{
    SuperMatrix matrix = as_columns(pattern);
    get_perm_c(MMD_AT_PLUS_A, &matrix, turns);
    Destroy_SuperMatrix_Store(&matrix);
}

static void drop_factors(SparseLu *lu)
{
    if (!lu->has_factors)
        return;
    Destroy_SuperNode_Matrix(&lu->lower);
    Destroy_CompCol_Matrix(&lu->upper);
    lu->has_factors = false;
}

static void release(void *handle)
{
    drop_factors(handle);
    StatFree(&((SparseLu *)handle)->counts);
}

Status sparse_lu_create(Context *ctx, int32_t size, const int32_t *turns, SparseLu **created)
{
    SparseLu *lu = *created = context_alloc(ctx, 1, sizeof *lu);
    const size_t n = (size_t)size;
    int32_t *room = context_alloc(ctx, n, 4 * sizeof *room);
    NEED(lu && room);
    *lu = (SparseLu){ctx, size, room, room + n, room + 2 * n, room + 3 * n};
    memcpy(lu->turns, turns, n * sizeof *turns);
    StatInit(&lu->counts);
    NEED(context_defer(ctx, release, lu));
    return RHEI_OK;
}

static void drop_zeros(Csr *a)
{
    a->count = 0;
    for (int32_t row = 0, k = 0; row < a->rows; row++) {
        for (; k < a->starts[row + 1]; k++) {
            a->indices[a->count] = a->indices[k];
            a->values[a->count] = a->values[k];
            a->count += a->values[k] != 0;
        }
        a->starts[row + 1] = a->count;
    }
}

Status sparse_lu_factor(SparseLu *lu, const Csr *a, bool *is_regular)
{
    drop_factors(lu);
    Csr transposed;
    TRY(csr_transpose(lu->ctx, a, &transposed));
    drop_zeros(&transposed);
    superlu_options_t options;
    set_default_options(&options);
    options.ColPerm = MY_PERMC;
    options.SymmetricMode = YES;
    options.DiagPivotThresh = 1e-3;
    memcpy(lu->columns, lu->turns, (size_t)lu->size * sizeof *lu->turns);
    SuperMatrix matrix = as_columns(&transposed), ordered;
    sp_preorder(&options, &matrix, lu->columns, lu->tree, &ordered);
    GlobalLU_t work;
    int failure = 0; /* a column without a pivot; or, beyond the last, a lack of memory */
    dgstrf(&options, &ordered, sp_ienv(2), sp_ienv(1), lu->tree, NULL, 0, lu->columns, lu->rows, &lu->lower, &lu->upper,
           &work, &lu->counts, &failure);
    Destroy_CompCol_Permuted(&ordered);
    Destroy_SuperMatrix_Store(&matrix);
    csr_free(lu->ctx, &transposed);
    *is_regular = failure == 0;
    lu->has_factors = failure >= 0 && failure <= lu->size;
    return lu->has_factors ? RHEI_OK
                           : FAIL(lu->ctx, RHEI_RESOURCE, "out of memory for the factors of %d unknowns", lu->size);
}

void sparse_lu_solve(SparseLu *lu, double *vector)
{
    SuperMatrix right;
    int failure = 0;
    dCreate_Dense_Matrix(&right, lu->size, 1, vector, lu->size, SLU_DN, SLU_D, SLU_GE);
    dgstrs(NOTRANS, &lu->lower, &lu->upper, lu->columns, lu->rows, &right, &lu->counts, &failure);
    Destroy_SuperMatrix_Store(&right);
}
