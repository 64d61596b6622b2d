/* A team runs the small, mostly serial work between two steps, so that the host need not; or all of a small run.
 *
 * On a GPU it is one block of TEAM_SIZE threads, and on a CPU one thread that plays all lanes in turn.
 */
#ifndef RHEI_KERNELS_TEAM_H
#define RHEI_KERNELS_TEAM_H

#include "kernels/real.h"

enum { TEAM_SIZE = 128 };

typedef struct {
    int rank, size;
    double *partial; /* TEAM_SIZE + 1 values that all members see */
    int64_t index;   /* among the teams of its launch */
} Team;

/* Shares out the points from `first` to before `last`, which may not depend on each other. A CPU's vectors take
 * them only if the body is one call: a struct that is declared in the loop itself gets a copy per lane in memory.
 * They also need their arguments in a TEAM_COPY, which no store can alias; on a GPU that would fill the registers. */
// NOLINTBEGIN(bugprone-macro-parentheses): `i` is the name of a new variable
#ifdef __CUDACC__
#define FOR_TEAM(i, first, last, team) for (int64_t i = (first) + (team).rank; i < (last); i += (team).size)
#define TEAM_COPY(Type, name, original) const Type *const name = (original)
#else
#define TEAM_COPY(Type, name, original) const Type name##_copy = *(original), *const name = &name##_copy
#define FOR_TEAM(i, first, last, team) _Pragma("omp simd") for (int64_t i = (first) + (team).rank; i < (last); i++)
#endif
// NOLINTEND(bugprone-macro-parentheses)

/* All members must call it. */
KERNEL_FN void team_sync(void)
{
#ifdef __CUDACC__
    __syncthreads();
#endif
}

/* How many lanes share `count` items. Lane k takes items k, k + TEAM_SIZE, ... on every back end. */
KERNEL_FN int team_lanes(int64_t count) { return count < TEAM_SIZE ? (int)count : TEAM_SIZE; }

/* Gives every member the sum of what the lanes have left in team.partial. */
KERNEL_FN double team_total(Team team, int lanes)
{
    team_sync();
    if (team.rank == 0) {
        double total = 0;
        for (int lane = 0; lane < lanes; lane++)
            total += team.partial[lane];
        team.partial[TEAM_SIZE] = total;
    }
    team_sync();
    return team.partial[TEAM_SIZE];
}

#ifndef SINGLE_PRECISION
/* Gives every member the greatest of some values that are not negative. */
KERNEL_FN double team_greatest(Team team, const double *values, int64_t count)
{
    enum { WARP = 32, WAYS = 8 };
    team_sync();
    double greatest = 0;
#ifdef __CUDACC__
    FOR_TEAM (i, 0, count, team)
        greatest = real_max(values[i], greatest);
    for (int distance = WARP / 2; distance > 0; distance /= 2)
        greatest = real_max(__shfl_xor_sync(~0U, greatest, distance), greatest);
    if (team.rank % WARP == 0)
        team.partial[team.rank / WARP] = greatest;
    team_sync();
    FOR_UNROLLED (warp, TEAM_SIZE / WARP)
        greatest = real_max(team.partial[warp], greatest);
#else
    double *ways = team.partial; /* side by side, so that no comparison waits for the last */
    memset(ways, 0, WAYS * sizeof *ways);
    for (int64_t first = 0; first + WAYS <= count; first += WAYS)
        FOR_TEAM (k, 0, WAYS, team)
            ways[k] = real_max(values[first + k], ways[k]);
    for (int64_t i = count / WAYS * WAYS; i < count; i++)
        greatest = real_max(values[i], greatest);
    FOR_UNROLLED (k, WAYS)
        greatest = real_max(ways[k], greatest);
#endif
    return greatest;
}
#endif

#endif
