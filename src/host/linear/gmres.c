#include "linear/gmres.h"

enum { SUMS = GMRES_RESTART + 2 }; /* of one pass of Gram and Schmidt */

Gmres gmres_create(Device *device, const Csr *a, Preconditioner *precondition, const void *self)
{
    const size_t size = (size_t)a->rows;
    return (Gmres){device,
                   *a,
                   precondition,
                   self,
                   device_alloc(device, size, (GMRES_RESTART + 1) * sizeof(double)),
                   device_alloc(device, size, sizeof(double)),
                   device_alloc(device, SUMS, 2 * sizeof(double))};
}

static double *basis_vector(const Gmres *g, int index) { return g->basis + (ptrdiff_t)index * g->a.rows; }

/* Hessenberg's matrix by columns, made triangular by Givens's rotations. */
typedef struct {
    double columns[GMRES_RESTART][GMRES_RESTART + 1], right[GMRES_RESTART + 1];
    double cosines[GMRES_RESTART], sines[GMRES_RESTART];
} Hessenberg;

/* Classical Gram and Schmidt, twice. The vector is the next of the basis, so its own square comes with the others. */
static Status extend_basis(const Gmres *g, int count, double *column)
{
    double *next = basis_vector(g, count), sums[2][SUMS];
    g->precondition(g->self, basis_vector(g, count - 1), g->direction);
    csr_launch(g->device, &g->a, 1, g->direction, NULL, next);
    for (double *pass = g->sums; pass <= g->sums + SUMS; pass += SUMS) {
        dense_launch(g->device, (DenseArgs){g->basis, next, pass, g->a.rows, count + 1, 1, .transposed = true});
        dense_launch(g->device, (DenseArgs){g->basis, pass, next, g->a.rows, count, -1, .adds = true});
    }
    TRY(device_download(g->device, sums, g->sums, sizeof sums));
    double square = sums[1][count];
    for (int k = 0; k < count; k++) {
        column[k] = sums[0][k] + sums[1][k];
        square -= sums[1][k] * sums[1][k];
    }
    column[count] = sqrt(fmax(square, 0));
    if (column[count] > 0)
        weigh_launch(g->device, g->a.rows, (WeighArgs){NULL, next, NULL, next, 1 / column[count]});
    return RHEI_OK;
}

static void rotate(const Hessenberg *h, int k, double *column)
{
    const double upper = column[k], lower = column[k + 1];
    column[k] = h->cosines[k] * upper + h->sines[k] * lower;
    column[k + 1] = h->cosines[k] * lower - h->sines[k] * upper;
}

static void triangulate(Hessenberg *h, int index)
{
    double *column = h->columns[index];
    for (int k = 0; k < index; k++)
        rotate(h, k, column);
    const double length = hypot(column[index], column[index + 1]);
    h->cosines[index] = column[index] / length;
    h->sines[index] = column[index + 1] / length;
    rotate(h, index, column);
    rotate(h, index, h->right);
}

static void add_correction(const Gmres *g, Hessenberg *h, int count, double *x)
{
    for (int k = count - 1; k >= 0; k--) {
        h->right[k] /= h->columns[k][k];
        for (int row = 0; row < k; row++)
            h->right[row] -= h->columns[k][row] * h->right[k];
    }
    device_upload(g->device, g->sums, h->right, (size_t)count * sizeof *h->right);
    dense_launch(g->device, (DenseArgs){g->basis, g->sums, basis_vector(g, count), g->a.rows, count, 1});
    g->precondition(g->self, basis_vector(g, count), g->direction);
    weigh_launch(g->device, g->a.rows, (WeighArgs){NULL, g->direction, x, x, 1});
}

/* Leaves it as the first of the basis. */
static Status find_residual(const Gmres *g, const double *b, const double *x, double *norm)
{
    csr_launch(g->device, &g->a, -1, x, b, g->basis);
    dense_launch(g->device, (DenseArgs){g->basis, g->basis, g->sums, g->a.rows, 1, 1, .transposed = true});
    TRY(device_download(g->device, norm, g->sums, sizeof *norm));
    *norm = sqrt(*norm);
    return RHEI_OK;
}

Status gmres_solve(Gmres *g, const double *b, double *x, double goal, int limit, double *left)
{
    weigh_launch(g->device, g->a.rows, (WeighArgs){NULL, b, NULL, x, 0});
    TRY(find_residual(g, b, x, left));
    for (double before = HUGE_VAL; *left > goal && limit > 0 && *left < 0.99 * before;) {
        Hessenberg h = {.right = {before = *left}};
        weigh_launch(g->device, g->a.rows, (WeighArgs){NULL, g->basis, NULL, g->basis, 1 / *left});
        int count = 0;
        for (; count < GMRES_RESTART && limit > 0 && fabs(h.right[count]) > goal; count++, limit--) {
            TRY(extend_basis(g, count + 1, h.columns[count]));
            triangulate(&h, count);
        }
        g->iterations += count;
        add_correction(g, &h, count, x);
        TRY(find_residual(g, b, x, left));
    }
    return RHEI_OK;
}
