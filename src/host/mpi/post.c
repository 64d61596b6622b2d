/* The MPI module. It is loaded only under mpirun, so that a plain run neither needs nor starts MPI. */
#include "core/post.h"

#include <mpi.h>
#include <unistd.h>

enum { PIECE = 1 << 30 }; /* bytes: MPI counts in int */

static bool open_post(Seat *seat)
{
    int was_running = 0, threading = 0;
    MPI_Initialized(&was_running);
    if (!was_running)
        MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading);
    MPI_Comm_rank(MPI_COMM_WORLD, &seat->index);
    MPI_Comm_size(MPI_COMM_WORLD, &seat->count);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_rank(machine, &seat->local_index);
    MPI_Comm_size(machine, &seat->local_count);
    MPI_Comm_free(&machine);
    return !was_running;
}

static void close_post(void) { MPI_Finalize(); }

static int least(int value)
{
    const double spinning_seconds = 0.01, started = MPI_Wtime();
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Iallreduce(MPI_IN_PLACE, &value, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD, &request);
    for (int done = 0; !done; MPI_Request_get_status(request, &done, MPI_STATUS_IGNORE))
        if (MPI_Wtime() - started > spinning_seconds)
            usleep(100);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    return value;
}

static int piece_size(size_t bytes, size_t done) { return bytes - done < PIECE ? (int)(bytes - done) : PIECE; }

static void merge(void *bytes, size_t count)
{
    for (size_t done = 0; done < count; done += PIECE)
        MPI_Allreduce(MPI_IN_PLACE, (char *)bytes + done, piece_size(count, done), MPI_BYTE, MPI_BOR, MPI_COMM_WORLD);
}

static void exchange(const Parcel *parcels, int count, void (*meanwhile)(void *), void *user)
{
    enum { TAG = 0x7268 };
    for (size_t done = 0; done == 0 || (count > 0 && done < parcels[0].bytes); done += PIECE) {
        MPI_Request requests[MOST_PARCELS];
        for (int k = 0; k < count; k++) {
            char *data = (char *)parcels[k].data + done;
            const int size = piece_size(parcels[k].bytes, done);
            if (parcels[k].is_sent)
                MPI_Isend(data, size, MPI_BYTE, parcels[k].rank, TAG, MPI_COMM_WORLD, &requests[k]);
            else
                MPI_Irecv(data, size, MPI_BYTE, parcels[k].rank, TAG, MPI_COMM_WORLD, &requests[k]);
        }
        if (meanwhile && done == 0)
            meanwhile(user);
        for (int k = 0; k < count; k++)
            MPI_Wait(&requests[k], MPI_STATUS_IGNORE);
    }
}

RHEI_API PostEntry rhei_mpi_post;

const Post *rhei_mpi_post(void)
{
    static const Post post = {RHEI_VERSION, open_post, close_post, least, merge, exchange};
    return &post;
}
