/* A team runs the small, mostly serial work between two steps, so that the host need not.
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
} Team;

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

#endif
