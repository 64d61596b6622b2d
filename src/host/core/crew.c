#include "core/crew.h"

#include "core/post.h"
#include "core/system.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct rhei_ranks {
    const Post *post;
    Seat seat;
    bool ends_mpi;
};

/* ---- Joining ---- */

/* As Open MPI, and MPICH and its kin, tell the processes that they start. */
static bool is_one_of_several(void)
{
    static const char *const names[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"};
    for (size_t k = 0; k < COUNT_OF(names); k++) {
        const char *size = getenv(names[k]);
        if (size)
            return strtol(size, NULL, 10) > 1;
    }
    return getenv("PMIX_RANK");
}

static Status join(Context *ctx, rhei_ranks **ranks)
{
    if (!RHEI_HAS_MPI)
        return FAIL(ctx, RHEI_RESOURCE, "this build cannot run on several ranks; install MPI and build again");
    PostEntry *entry = NULL;
    const char *failure = load_module("librhei_mpi.so", POST_ENTRY_NAME, true, &entry);
    if (failure || strcmp(entry()->version, RHEI_VERSION) != 0)
        return FAIL(ctx, RHEI_RESOURCE, "cannot use MPI: %s", failure ? failure : "the module is of another version");
    *ranks = malloc(sizeof **ranks);
    if (!*ranks)
        return FAIL(ctx, RHEI_RESOURCE, "out of memory");
    (*ranks)->post = entry();
    (*ranks)->ends_mpi = entry()->open(&(*ranks)->seat);
    return RHEI_OK;
}

rhei_status rhei_ranks_join(rhei_ranks **ranks, rhei_error *error)
{
    if (!ranks)
        return refuse(error, RHEI_BAD_INPUT, "rhei_ranks_join needs a place for the ranks");
    *ranks = NULL;
    Context ctx = {0};
    if (is_one_of_several())
        (void)join(&ctx, ranks);
    return context_close(&ctx, error);
}

void rhei_ranks_leave(rhei_ranks *ranks)
{
    if (ranks && ranks->ends_mpi)
        ranks->post->close();
    free(ranks);
}

Seat seat_of(const rhei_ranks *ranks) { return ranks ? ranks->seat : (Seat){0, 1, 0, 1}; }

int rhei_ranks_index(const rhei_ranks *ranks) { return seat_of(ranks).index; }

int rhei_ranks_count(const rhei_ranks *ranks) { return seat_of(ranks).count; }

Crew crew_of(Context *ctx, const rhei_ranks *ranks)
{
    return (Crew){ctx, ranks, seat_of(ranks).index, seat_of(ranks).count, RHEI_OK};
}

/* ---- Failing together ---- */

static Status agree(Crew *crew, const rhei_error *own)
{
    const int culprit = crew->ranks->post->least(own ? crew->index : crew->count);
    if (culprit == crew->count)
        return RHEI_OK;
    rhei_error error = own && culprit == crew->index ? *own : (rhei_error){0};
    crew->ranks->post->merge(&error, sizeof error);
    crew->failure = error.status == RHEI_BAD_INPUT ? RHEI_BAD_INPUT : RHEI_RESOURCE;
    for (char *rest = error.message; !own && rest;)
        (void)FAIL(crew->ctx, crew->failure, "rank %d: %s", culprit, strsep(&rest, "\n"));
    return crew->failure;
}

Status crew_agree(Crew *crew)
{
    if (crew->count == 1)
        return RHEI_OK;
    if (crew->failure == RHEI_OK)
        return agree(crew, crew->ctx->has_fault ? &crew->ctx->error : NULL);
    return crew->ctx->error_count ? crew->failure : FAIL(crew->ctx, crew->failure, "a rank has failed earlier");
}

rhei_status rhei_ranks_agree(rhei_ranks *ranks, rhei_error *error)
{
    if (!error)
        return RHEI_BAD_INPUT;
    Context ctx = {0};
    Crew crew = crew_of(&ctx, ranks);
    if (ranks && agree(&crew, error->status == RHEI_OK ? NULL : error) != RHEI_OK && error->status == RHEI_OK)
        return context_close(&ctx, error);
    return error->status;
}

/* ---- Sharing ---- */

Status crew_merge(Crew *crew, void *bytes, size_t count)
{
    TRY(crew_agree(crew));
    if (crew->count > 1)
        crew->ranks->post->merge(bytes, count);
    return RHEI_OK;
}

/* One value of each rank, in new memory. */
static Status collect(Crew *crew, const void *own, size_t size, void *all_address)
{
    char *all = context_alloc(crew->ctx, (size_t)crew->count, size);
    NEED(all);
    memcpy(all + (size_t)crew->index * size, own, size);
    memcpy(all_address, &all, sizeof all);
    return crew_merge(crew, all, (size_t)crew->count * size);
}

Status crew_gather(Crew *crew, void *items_address, size_t *count, size_t size)
{
    if (crew->count == 1)
        return RHEI_OK;
    size_t *counts = NULL, before = 0, total = 0;
    TRY(collect(crew, count, sizeof *count, &counts));
    for (int rank = 0; rank < crew->count; rank++) {
        before += rank < crew->index ? counts[rank] : 0;
        total += counts[rank];
    }
    context_free(crew->ctx, counts);
    char *own = NULL, *all = context_alloc(crew->ctx, total, size);
    NEED(all);
    memcpy(&own, items_address, sizeof own);
    if (own)
        memcpy(all + before * size, own, *count * size);
    context_free(crew->ctx, own);
    memcpy(items_address, &all, sizeof all);
    *count = total;
    return crew_merge(crew, all, total * size);
}

static Status combine(Crew *crew, double *value, bool adds)
{
    if (crew->count == 1)
        return RHEI_OK;
    double *all = NULL;
    TRY(collect(crew, value, sizeof *value, &all));
    *value = all[0];
    for (int rank = 1; rank < crew->count; rank++)
        *value = adds ? *value + all[rank] : fmax(*value, all[rank]);
    context_free(crew->ctx, all);
    return RHEI_OK;
}

Status crew_sum(Crew *crew, double *value) { return combine(crew, value, true); }

Status crew_greatest(Crew *crew, double *value) { return combine(crew, value, false); }

Status crew_any(Crew *crew, bool *value) { return crew_merge(crew, value, sizeof *value); }

Status crew_check_task(Crew *crew, uint32_t checksum)
{
    uint32_t bits[] = {checksum, ~checksum};
    TRY(crew_merge(crew, bits, sizeof bits));
    return bits[0] & bits[1] ? FAIL(crew->ctx, RHEI_BAD_INPUT, "the ranks of a job must all be given the same case")
                             : RHEI_OK;
}

Status crew_exchange(Crew *crew, const Parcel *parcels, int count, void (*meanwhile)(void *), void *user)
{
    TRY(crew_agree(crew));
    if (crew->count > 1)
        crew->ranks->post->exchange(parcels, count, meanwhile, user);
    return RHEI_OK;
}

Status crew_swap(Crew *crew, void *out, void *in, size_t half, void (*meanwhile)(void *), void *user)
{
    Parcel parcels[MOST_PARCELS];
    int count = 0;
    for (size_t side = 0; side < 2; side++) {
        const int rank = crew->index + (side ? 1 : -1);
        if (rank < 0 || rank == crew->count)
            continue;
        parcels[count++] = (Parcel){rank, false, (char *)in + side * half, half};
        parcels[count++] = (Parcel){rank, true, (char *)out + side * half, half};
    }
    return crew_exchange(crew, parcels, count, meanwhile, user);
}
