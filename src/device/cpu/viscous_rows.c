/* The incompressible model's kernels, compiled once more for the cells that are far from any boundary. With the default
 * scheme they then have no branches, and run in vectors. The other cells go to the plain loops. */
#define ONLY_OPEN_CELLS

#include "cpu/fused.h"
#include "kernels/viscous.h"

enum { LONGEST_RUN = 256 };

/* Takes open cells, and adds their sums to *total. */
typedef void OpenLoop(const Viscous *shared, Piece run, RowSums *total);

static void run_row(KernelId id, OpenLoop *open_loop, const Viscous *f, Piece piece, RowSums *total)
{
    const int32_t *marks = f->marks + layout_cell(&f->layout, 0, piece.j);
    PieceLoop *const plain = host_kernel(id)->plain;
    *total = row_sums_none();
    for (Piece run = {piece.first, piece.first, piece.j}; run.first < piece.last; run.first = run.last) {
        const bool is_open = marks[run.first] == CELL_OPEN;
        while (run.last < piece.last && run.last - run.first < LONGEST_RUN && (marks[run.last] == CELL_OPEN) == is_open)
            run.last++;
        RowSums sums = row_sums_none();
        if (is_open && f->scheme == FLOW_VAN_LEER && !f->heat_source.cells)
            open_loop(f, run, &sums);
        else
            plain(f, run, &sums, 0);
        *total = row_sums_merge(*total, sums);
    }
}

KERNEL_FN double *field_or(double *field, double *zeros)
{
    field = field ? field : zeros;
    if (!field)
        __builtin_unreachable();
    return field;
}

/* Tells the compiler what the vectors may take for granted. Zeros stand in for a missing field, since a masked load
 * through NULL is very slow. */
KERNEL_FN void assume_all_fields(Viscous *f)
{
    f->scheme = FLOW_VAN_LEER;
    f->heat_source.cells = NULL;
    f->eddy_viscosity = field_or(f->eddy_viscosity, f->zeros);
    f->stability = field_or(f->stability, f->zeros);
    FOR_UNROLLED (e, EQ_COUNT) {
        f->values[e] = field_or(f->values[e], f->zeros);
        f->history[e] = field_or(f->history[e], f->zeros);
        f->deferred[e] = is_turbulent((FlowEquation)e) ? NULL : field_or(f->deferred[e], f->zeros);
    }
}

KERNEL_FN void keep_sums(RowSums sums, double parts[3][LONGEST_RUN], int64_t k)
{
    parts[0][k] = sums.residual;
    parts[1][k] = sums.destruction;
    parts[2][k] = sums.peak;
}

KERNEL_FN RowSums add_parts(double parts[3][LONGEST_RUN], int64_t count)
{
    RowSums total = row_sums_none();
    for (int64_t k = 0; k < count; k++)
        total = row_sums_merge(total, (RowSums){parts[0][k], parts[1][k], parts[2][k]});
    return total;
}

/* `sums` is an expression of f, i and j. */
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names
#define OPEN_ROW(name, sums)                                                                                     \
    KERNEL_FN void visit_##name(const Viscous *f, int64_t i, int64_t j, double parts[3][LONGEST_RUN], int64_t k) \
    {                                                                                                            \
        keep_sums(sums, parts, k);                                                                               \
    }                                                                                                            \
    VECTORISED static void open_##name(const Viscous *shared, Piece run, RowSums *total)                         \
    {                                                                                                            \
        Viscous f = *shared;                                                                                     \
        assume_all_fields(&f);                                                                                   \
        double parts[3][LONGEST_RUN];                                                                            \
        _Pragma("omp simd") for (int64_t i = run.first; i < run.last; i++)                                       \
            visit_##name(&f, i, run.j, parts, i - run.first);                                                    \
        *total = add_parts(parts, run.last - run.first);                                                         \
    }                                                                                                            \
    static void row_##name(const void *args, Piece piece, void *partials, int64_t index)                         \
    {                                                                                                            \
        RowSums unused;                                                                                          \
        run_row(KERNEL_viscous_##name, open_##name, args, piece,                                                 \
                host_kernel(KERNEL_viscous_##name)->merge ? (RowSums *)partials + index : &unused);              \
    }
#define OPEN_SUMS(name) OPEN_ROW(name, viscous_##name(f, i, j))
#define OPEN_MAP(name) OPEN_ROW(name, (viscous_##name(f, i, j), row_sums_none()))
#define OPEN_ENTRY(name) [KERNEL_viscous_##name] = row_##name,
// NOLINTEND(bugprone-macro-parentheses)

// clang-format off
#define OPEN_KERNELS(SUMS, MAP)                                                                              \
    SUMS(assemble_u) SUMS(assemble_v) SUMS(assemble_swirl) SUMS(assemble_k) SUMS(assemble_epsilon)           \
    SUMS(assemble_heat) SUMS(assemble_pressure) MAP(correct) MAP(produce)
// clang-format on

OPEN_KERNELS(OPEN_SUMS, OPEN_MAP)

PieceLoop *viscous_row(KernelId id)
{
    static PieceLoop *const rows[KERNEL_COUNT] = {OPEN_KERNELS(OPEN_ENTRY, OPEN_ENTRY)};
    return rows[id];
}
