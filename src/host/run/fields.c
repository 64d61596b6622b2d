/* Fields for the output. In a split run the first rank writes all files, and the others hand it their rows on request,
 * so that it need never hold more than one part. */
#include "run/run.h"

/* The first rank's, to all. A rank of 0 ends the requests. */
typedef struct {
    int rank, field;
} Request;

bool run_has_field(const rhei_run *run, int field) { return in_set(run->offer.fields, field); }

Status run_fetch_part(rhei_run *run, int field, double **packed)
{
    NEED(*packed = context_alloc(&run->ctx, (size_t)grid_cell_count(run->part), sizeof **packed));
    return run->model->read_field(run->self, field, *packed);
}

static size_t bytes_of(const rhei_run *run, Rows rows)
{
    return (size_t)((rows.end - rows.first) * run->grid.layout.nx) * sizeof(double);
}

static Status answer(rhei_run *run, Request request)
{
    if (request.rank != run->crew->index)
        return crew_exchange(run->crew, NULL, 0, NULL, NULL);
    const Rows own = part_own_rows(run->part);
    double *packed = NULL;
    TRY(run_fetch_part(run, request.field, &packed));
    const Parcel rows = {0, true, packed + own.first * run->grid.layout.nx, bytes_of(run, own)};
    TRY(crew_exchange(run->crew, &rows, 1, NULL, NULL));
    context_free(&run->ctx, packed);
    return RHEI_OK;
}

Status run_lead(rhei_run *run, Status (*task)(rhei_run *))
{
    if (run->crew->index == 0) {
        TRY(task(run));
        return crew_merge(run->crew, &(Request){0}, sizeof(Request));
    }
    for (;;) {
        Request request = {0};
        TRY(crew_merge(run->crew, &request, sizeof request));
        if (request.rank == 0)
            return RHEI_OK;
        TRY(answer(run, request));
    }
}

static Status request_rows(rhei_run *run, Request request, Rows rows, double **packed)
{
    NEED(*packed = context_alloc(&run->ctx, bytes_of(run, rows), 1));
    TRY(crew_merge(run->crew, &request, sizeof request));
    return crew_exchange(run->crew, &(Parcel){request.rank, false, *packed, bytes_of(run, rows)}, 1, NULL, NULL);
}

Status run_stream_field(rhei_run *run, int field, TakeRows *take, void *user)
{
    for (int rank = 0; rank < run->crew->count; rank++) {
        const Rows rows = part_rows_of(&run->grid, rank, run->crew->count);
        double *packed = NULL;
        TRY(rank ? request_rows(run, (Request){rank, field}, rows, &packed) : run_fetch_part(run, field, &packed));
        TRY(take(user, rows, packed));
        context_free(&run->ctx, packed);
    }
    return RHEI_OK;
}

typedef struct {
    int64_t nx, block;
    double *packed;
} Overview;

static Status pool_rows(void *user, Rows rows, const double *values)
{
    const Overview *overview = user;
    const int64_t block = overview->block, columns = (overview->nx + block - 1) / block;
    for (int64_t j = rows.first; j < rows.end; j++) {
        double *pooled = overview->packed + j / block * columns;
        for (int64_t i = 0; i < overview->nx; pooled++) {
            double greatest = j % block ? *pooled : (double)NAN;
            for (const int64_t end = i + block < overview->nx ? i + block : overview->nx; i < end; i++, values++)
                greatest = *values > greatest || isnan(greatest) ? *values : greatest;
            *pooled = greatest;
        }
    }
    return RHEI_OK;
}

Status run_read_field(rhei_run *run, int field, int64_t block, double *packed)
{
    if (run->crew->count == 1 && block == 1)
        return run->model->read_field(run->self, field, packed);
    return run_stream_field(run, field, pool_rows, &(Overview){run->grid.layout.nx, block, packed});
}

Status run_fetch_field(rhei_run *run, int field, double **packed)
{
    NEED(*packed = context_alloc(&run->ctx, (size_t)grid_cell_count(&run->grid), sizeof **packed));
    return run_read_field(run, field, 1, *packed);
}

Status run_share_field(rhei_run *run, int field, double *packed)
{
    if (run->crew->count == 1)
        return run_read_field(run, field, 1, packed);
    const Rows own = part_own_rows(run->part);
    const int64_t nx = run->grid.layout.nx;
    const size_t bytes = (size_t)grid_cell_count(&run->grid) * sizeof *packed;
    double *part = NULL;
    TRY(run_fetch_part(run, field, &part));
    memset(packed, 0, bytes);
    memcpy(packed + (run->part->rows_below + own.first) * nx, part + own.first * nx, bytes_of(run, own));
    context_free(&run->ctx, part);
    return crew_merge(run->crew, packed, bytes);
}
