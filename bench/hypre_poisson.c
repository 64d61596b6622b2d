/* poisson.ini on N x N cells by hypre's conjugate gradients, preconditioned by PFMG with red-black
 * smoothing and five-point coarse operators. Prints the seconds of assembly, set-up and solve, the
 * iterations, and the largest error. */
#include <HYPRE_struct_ls.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { ENTRIES = 3 }; /* centre, west and south: the matrix is stored as symmetric */

typedef struct {
    HYPRE_Int n, low[2], high[2];
    HYPRE_StructMatrix a;
    HYPRE_StructVector b, x;
    double *values;
} System;

static double centre(const System *s, int index) { return (index + 0.5) / s->n; }

static void assemble_matrix(System *s, HYPRE_StructGrid grid)
{
    HYPRE_Int offsets[ENTRIES][2] = {{0, 0}, {-1, 0}, {0, -1}}, entries[ENTRIES] = {0, 1, 2};
    HYPRE_StructStencil stencil;
    HYPRE_StructStencilCreate(2, ENTRIES, &stencil);
    for (int k = 0; k < ENTRIES; k++)
        HYPRE_StructStencilSetElement(stencil, k, offsets[k]);
    HYPRE_StructMatrixCreate(MPI_COMM_WORLD, grid, stencil, &s->a);
    HYPRE_StructMatrixSetSymmetric(s->a, 1);
    HYPRE_StructMatrixInitialize(s->a);
    double *row = s->values;
    for (int j = 0; j < s->n; j++) {
        for (int i = 0; i < s->n; i++, row += ENTRIES) {
            row[0] = 4 + (i == 0) + (j == 0) + (i == s->n - 1) + (j == s->n - 1);
            row[1] = i ? -1 : 0;
            row[2] = j ? -1 : 0;
        }
    }
    HYPRE_StructMatrixSetBoxValues(s->a, s->low, s->high, ENTRIES, entries, s->values);
    HYPRE_StructMatrixAssemble(s->a);
}

static void assemble_vectors(System *s, HYPRE_StructGrid grid)
{
    for (int j = 0; j < s->n; j++) {
        for (int i = 0; i < s->n; i++) {
            const double x = centre(s, i), y = centre(s, j);
            s->values[j * s->n + i] = 2 * (x * (1 - x) + y * (1 - y)) / s->n / s->n;
        }
    }
    HYPRE_StructVectorCreate(MPI_COMM_WORLD, grid, &s->b);
    HYPRE_StructVectorCreate(MPI_COMM_WORLD, grid, &s->x);
    HYPRE_StructVectorInitialize(s->b);
    HYPRE_StructVectorInitialize(s->x);
    HYPRE_StructVectorSetBoxValues(s->b, s->low, s->high, s->values);
    HYPRE_StructVectorAssemble(s->b);
    HYPRE_StructVectorAssemble(s->x);
}

static int solve(const System *s)
{
    HYPRE_StructSolver cg, cycle;
    HYPRE_StructPCGCreate(MPI_COMM_WORLD, &cg);
    HYPRE_StructPCGSetTol(cg, 1e-8);
    HYPRE_StructPCGSetTwoNorm(cg, 1);
    HYPRE_StructPFMGCreate(MPI_COMM_WORLD, &cycle);
    HYPRE_StructPFMGSetMaxIter(cycle, 1);
    HYPRE_StructPFMGSetTol(cycle, 0);
    HYPRE_StructPFMGSetZeroGuess(cycle);
    HYPRE_StructPFMGSetRAPType(cycle, 1);
    HYPRE_StructPFMGSetRelaxType(cycle, 2);
    HYPRE_StructPFMGSetSkipRelax(cycle, 1);
    HYPRE_StructPCGSetPrecond(cg, HYPRE_StructPFMGSolve, HYPRE_StructPFMGSetup, cycle);
    HYPRE_StructPCGSetup(cg, s->a, s->b, s->x);
    HYPRE_StructPCGSolve(cg, s->a, s->b, s->x);
    HYPRE_Int iterations = 0;
    HYPRE_StructPCGGetNumIterations(cg, &iterations);
    return iterations;
}

static double largest_error(System *s)
{
    HYPRE_StructVectorGetBoxValues(s->x, s->low, s->high, s->values);
    double largest = 0;
    for (int j = 0; j < s->n; j++) {
        for (int i = 0; i < s->n; i++) {
            const double x = centre(s, i), y = centre(s, j);
            largest = fmax(largest, fabs(s->values[j * s->n + i] - x * (1 - x) * y * (1 - y)));
        }
    }
    return largest;
}

int main(int argc, char **argv)
{
    const int n = argc > 1 ? atoi(argv[1]) : 1024;
    System s = {.n = n, .high = {n - 1, n - 1}, .values = calloc((size_t)n * (size_t)n, ENTRIES * sizeof(double))};
    if (!s.values)
        return 1;
    MPI_Init(&argc, &argv);
    HYPRE_Init();
    const double started = MPI_Wtime();
    HYPRE_StructGrid grid;
    HYPRE_StructGridCreate(MPI_COMM_WORLD, 2, &grid);
    HYPRE_StructGridSetExtents(grid, s.low, s.high);
    HYPRE_StructGridAssemble(grid);
    assemble_matrix(&s, grid);
    assemble_vectors(&s, grid);
    const int iterations = solve(&s);
    const double seconds = MPI_Wtime() - started;
    printf("%g %d %g\n", seconds, iterations, largest_error(&s));
    free(s.values);
    MPI_Finalize();
    return HYPRE_GetError() != 0;
}
