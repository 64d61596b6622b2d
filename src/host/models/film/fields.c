/* The grid of the output, and the fields and probes on it. */
#include "core/numbers.h"
#include "models/film/fall.h"

double stream_value(const Stream *stream, Slice *slice, StreamField field, Point at)
{
    if (slice->levels == 0 || slice->x != at.x)
        stream_slice(stream, at.x, slice);
    return slice_value(slice, field, (at.y - slice->curves[CURVE_WALL]) / slice->curves[CURVE_THICKNESS]);
}

/* Heat and a solute may each have their own levels. */
static Status merge_levels(Fall *f, int64_t *count)
{
    const size_t rows = (size_t)wet_rows(&f->plan);
    double *all = f->shown_levels = context_alloc(f->ctx, rows, CARGOES * sizeof *all);
    NEED(all);
    const bool has_both = f->loads[CARGO_HEAT].is_carried && f->loads[CARGO_MASS].is_carried;
    for (size_t k = 0; k < CARGOES; k++)
        memcpy(all + k * rows, f->loads[has_both ? k : f->loads[CARGO_MASS].is_carried].levels, rows * sizeof *all);
    sort_numbers(all, CARGOES * rows);
    *count = 1;
    for (size_t k = 1; k < CARGOES * rows; k++)
        if (all[k] > all[*count - 1] + 1e-9)
            all[(*count)++] = all[k];
    return RHEI_OK;
}

Status fields_create_grid(Fall *f)
{
    const int64_t columns = f->plan.columns;
    int64_t rows = 0;
    TRY(merge_levels(f, &rows));
    Point *nodes = context_alloc(f->ctx, (size_t)(columns * rows), sizeof *nodes);
    NEED(nodes);
    for (int64_t k = 0; k < columns * rows; k++) {
        const Point at = rung_point(f->rungs[k % columns], f->shown_levels[k / columns]);
        nodes[k] = (Point){at.x * f->numbers.thickness, at.y * f->numbers.thickness};
    }
    return grid_of_nodes(f->ctx, case_section(f->input, "wall")->place, nodes, columns, rows, f->grid);
}

static void read_load(const Fall *f, const Load *load, double *packed)
{
    const Layout *layout = &f->grid->layout;
    for (int64_t j = 0, below = 0; j < layout->ny; j++) {
        while (below + 2 < wet_rows(&f->plan) && load->levels[below + 1] < f->shown_levels[j])
            below++;
        const double share =
            (f->shown_levels[j] - load->levels[below]) / (load->levels[below + 1] - load->levels[below]);
        for (int64_t i = 0; i < layout->nx; i++) {
            const double *pair = load->values + i * f->plan.rows + below;
            *packed++ = load->inlet + pair[0] + share * (pair[1] - pair[0]);
        }
    }
}

/* In SI units, with the vorticity positive anticlockwise. */
static double flow_value(const Fall *f, Slice *slice, int field, Point at)
{
    const double discharge = fall_discharge(f), speed = discharge / f->numbers.thickness;
    const double scales[STREAM_FIELDS] = {discharge, speed, speed, -speed / f->numbers.thickness};
    if (field == FALL_SPEED)
        return speed *
               hypot(stream_value(f->stream, slice, STREAM_U, at), stream_value(f->stream, slice, STREAM_V, at));
    return scales[field] * stream_value(f->stream, slice, (StreamField)field, at);
}

Status fall_read_field(void *self, int field, double *packed)
{
    const Fall *f = self;
    const Layout *layout = &f->grid->layout;
    Slice slice = {0};
    if (field >= FALL_TEMPERATURE)
        read_load(f, &f->loads[field - FALL_TEMPERATURE], packed);
    for (int64_t i = 0; field < FALL_TEMPERATURE && i < layout->nx; i++)
        for (int64_t j = 0; j < layout->ny; j++)
            packed[j * layout->nx + i] = flow_value(f, &slice, field, rung_point(f->rungs[i], f->shown_levels[j]));
    return RHEI_OK;
}

static Status probe_field(Fall *f, int field, double *packed, Channel *channel, size_t per_probe)
{
    TRY(fall_read_field(f, field, packed));
    FOR_EACH_SECTION (section, f->input, "probe") {
        Point at;
        TRY(grid_point(f->ctx, f->grid, section_value(section, "at"), 0, &at));
        channel->last.value += grid_interpolate(f->grid, packed, at);
        channel += per_probe;
    }
    return RHEI_OK;
}

Status fields_record_probes(Fall *f)
{
    const Recorder *recorder = &f->recorder;
    if (recorder->probe_count == 0)
        return RHEI_OK;
    Channel *channels = context_alloc(f->ctx, (size_t)recorder->channel_count, sizeof *channels), *next = channels;
    double *packed = context_alloc(f->ctx, (size_t)grid_cell_count(f->grid), sizeof *packed);
    NEED(channels && packed);
    for (int field = 0; field < FALL_FIELDS; field++)
        if (field < FALL_TEMPERATURE || f->loads[field - FALL_TEMPERATURE].is_carried)
            TRY(probe_field(f, field, packed, next++, (size_t)(recorder->channel_count / recorder->probe_count)));
    device_upload(f->device, recorder->channels, channels, (size_t)recorder->channel_count * sizeof *channels);
    context_free(f->ctx, packed);
    return device_status(f->device);
}
