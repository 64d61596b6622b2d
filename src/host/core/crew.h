/* The ranks that work on one task. A crew of one needs no MPI, and its calls change nothing.
 *
 * All ranks make the same calls in the same order. A rank that has met a fault may skip any of them: each call first
 * asks whether anyone has, and then breaks the crew up, so that all fail with that rank's message and none waits.
 * The task must end with crew_agree.
 */
#ifndef RHEI_CORE_CREW_H
#define RHEI_CORE_CREW_H

#include "core/context.h"

/* A rank among all, and among those of its machine. */
typedef struct {
    int index, count, local_index, local_count;
} Seat;

/* That of a lone process for NULL. */
Seat seat_of(const rhei_ranks *ranks);

typedef struct {
    Context *ctx;
    const rhei_ranks *ranks;
    int index, count;
    Status failure; /* that has broken it up */
} Crew;

Crew crew_of(Context *ctx, const rhei_ranks *ranks);
Status crew_agree(Crew *crew);

/* Gives all ranks the bitwise or: what one has written where the others hold zeros. */
Status crew_merge(Crew *crew, void *bytes, size_t count);

/* Replaces an array of the context, whose address is given, by those of all ranks in their order. */
Status crew_gather(Crew *crew, void *items_address, size_t *count, size_t size);
#define CREW_GATHER(crew, list)                                                          \
    crew_gather(crew, &(list).items, &(list).count, sizeof *(list).items) /* add no more \
                                                                           */

Status crew_sum(Crew *crew, double *value);
Status crew_greatest(Crew *crew, double *value);
Status crew_any(Crew *crew, bool *value);

/* Fails unless all ranks have been given the same task. */
Status crew_check_task(Crew *crew, uint32_t checksum);

/* Those of one call are of one size, and at most four. */
typedef struct {
    int rank;
    bool is_sent;
    void *data;
    size_t bytes;
} Parcel;

/* `meanwhile`, unless it is NULL, is called while they travel. */
Status crew_exchange(Crew *crew, const Parcel *parcels, int count, void (*meanwhile)(void *), void *user);

/* Sends the halves of `out` to the ranks before and after this one, and gets theirs in the halves of `in`. */
Status crew_swap(Crew *crew, void *out, void *in, size_t half, void (*meanwhile)(void *), void *user);

#endif
