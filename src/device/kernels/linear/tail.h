/* The coarsest levels of a V-cycle in one team. On a GPU each of their passes would take less than its launch. */
#ifndef RHEI_KERNELS_TAIL_H
#define RHEI_KERNELS_TAIL_H

#include "kernels/linear/aggregate.h"
#include "kernels/team.h"

enum { TAIL_CELLS = 1024, TAIL_SIDE = 64 };

KERNEL_FN bool fits_tail(const Layout *layout)
{
    return layout->nx <= TAIL_SIDE && layout->ny <= TAIL_SIDE && layout->nx * layout->ny <= TAIL_CELLS;
}

/* Runs a statement for the points (i, j) of a small extent, and waits for the team. */
#define TEAM_PASS(team, columns, rows, statement)                                  \
    do {                                                                           \
        const int width = (int)(columns), points = width * (int)(rows);            \
        ROLLED for (int point = (team).rank; point < points; point += (team).size) \
        {                                                                          \
            const int64_t i = point % width, j = point / width;                    \
            statement; /* NOLINT(bugprone-macro-parentheses) */                    \
        }                                                                          \
        team_sync();                                                               \
    } while (0)

KERNEL_FN void tail_zebra(StencilArgs system, Tridiagonal room, bool backward, Team team)
{
    FOR_ROLLED (turn, 4) {
        const LineArgs given = {system, room, 0, 1}, lines = lines_of_turn(given, backward, turn);
        TEAM_PASS(team, lines.lines.count, 1, line_solve(&lines, i, j));
    }
}

typedef struct {
    const AggregateArgs *levels; /* from the first of the tail; the last is only smoothed */
    int count;
    Tridiagonal lines;
} AggregateTail;

KERNEL_FN void aggregate_tail(const AggregateTail *args, Team team)
{
    FOR_ROLLED (visit, 2 * args->count) {
        const bool ascends = visit >= args->count;
        const int k = ascends ? 2 * args->count - 1 - visit : visit;
        const AggregateArgs *level = &args->levels[k];
        const int64_t columns = k + 1 < args->count ? level->coarse.a.layout.nx : 0;
        if (ascends)
            TEAM_PASS(team, columns, level->fine.a.layout.ny, aggregate_prolong(level, i, j));
        const StencilArgs system = {level->fine.a, level->x, level->b, NULL, RED, NULL};
        tail_zebra(system, args->lines, ascends, team);
        if (!ascends)
            TEAM_PASS(team, columns, level->coarse.a.layout.ny, aggregate_restrict(level, i, j));
    }
}

typedef struct {
    const LevelArgs *levels; /* from the first of the tail; the last is a single cell */
    int count;
    Tridiagonal lines; /* if it has room, lines do the smoothing */
} MultigridTail;

KERNEL_FN void tail_balance(const StencilArgs *system, int64_t column, int64_t j)
{
    if (column < system->a.layout.nx)
        system->x[layout_cell(&system->a.layout, column, j)] =
            stencil_balance(&system->a, system->x, system->b, column, j);
}

KERNEL_FN void tail_smooth(const MultigridTail *args, const LevelArgs *level, bool backward, Team team)
{
    const StencilArgs system = {level->fine.a, level->x, level->b, NULL, RED, NULL};
    const Layout *layout = &system.a.layout;
    if (args->lines.x) {
        tail_zebra(system, args->lines, backward, team);
        return;
    }
    FOR_ROLLED (turn, 4)
        TEAM_PASS(team, (layout->nx + 1) / 2, layout->ny,
                  tail_balance(&system, coloured_column((Colouring)((turn + backward) & 1), i, j), j));
}

KERNEL_FN void mg_tail(const MultigridTail *args, Team team)
{
    FOR_ROLLED (visit, 2 * args->count - 1) {
        const bool ascends = visit >= args->count;
        const LevelArgs *level = &args->levels[ascends ? 2 * args->count - 2 - visit : visit];
        const Layout *layout = &level->fine.a.layout;
        if (ascends)
            TEAM_PASS(team, layout->nx, layout->ny, mg_prolong(level, i, j));
        else
            TEAM_PASS(team, layout->nx, layout->ny, level->x[layout_cell(layout, i, j)] = 0);
        tail_smooth(args, level, ascends, team);
        if (visit + 1 < args->count)
            TEAM_PASS(team, level->coarse.a.layout.nx, layout->ny, mg_restrict(level, i, j));
    }
}

#endif
