#include "case/frames.h"

#include "core/text.h"

#include <netcdf.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Context *ctx;
    Units *units;
    const FramesRequest *request;
    int file, grids, clock; /* the last two are variables */
    Frames *frames;
} Reader;

static Status reject_series(const Reader *r, const char *reason)
{
    return REJECT(r->ctx, r->request->origin, "cannot use \"%s\" as a series of grids: %s", r->request->path, reason);
}

/* "" if there is none. */
static void read_attribute(const Reader *r, int variable, const char *name, char text[RHEI_NAME_SIZE])
{
    nc_type type = NC_NAT;
    size_t length = 0;
    char *string = NULL;
    memset(text, 0, RHEI_NAME_SIZE);
    if (nc_inq_att(r->file, variable, name, &type, &length) != NC_NOERR)
        return;
    if (type == NC_CHAR && length < RHEI_NAME_SIZE)
        nc_get_att_text(r->file, variable, name, text);
    if (type == NC_STRING && length == 1 && nc_get_att_string(r->file, variable, name, &string) == NC_NOERR) {
        snprintf(text, RHEI_NAME_SIZE, "%s", string ? string : "");
        nc_free_string(1, &string);
    }
}

/* Leaves r->grids at -1 if no variable has three dimensions. */
static Status find_grids(Reader *r)
{
    int count = 0;
    nc_inq_nvars(r->file, &count);
    for (int variable = 0; variable < count; variable++) {
        char name[NC_MAX_NAME + 1];
        int rank = 0;
        if (nc_inq_var(r->file, variable, name, NULL, &rank, NULL, NULL) != NC_NOERR || rank != 3 ||
            (r->request->variable && strcmp(name, r->request->variable) != 0))
            continue;
        if (r->grids >= 0)
            return REJECT(r->ctx, r->request->origin, "\"%s\" has several series; choose one by adding :%s or :%s",
                          r->request->path, r->frames->variable, name);
        r->grids = variable;
        NEED(r->frames->variable = context_copy(r->ctx, name, strlen(name)));
    }
    return RHEI_OK;
}

/* "hours since 2024-03-01 00:00", or a plain unit for the time of the run. `epoch` is NaN for the latter. */
static Status read_clock_unit(const Reader *r, double *factor, double *epoch)
{
    char unit[RHEI_NAME_SIZE], calendar[RHEI_NAME_SIZE];
    read_attribute(r, r->clock, "units", unit);
    read_attribute(r, r->clock, "calendar", calendar);
    if (calendar[0] && !text_equal(calendar, "standard") && !strcasestr(calendar, "gregorian"))
        return reject_series(r, "its calendar is not the Gregorian one");
    char *since = strcasestr(unit, " since ");
    Moment moment;
    *epoch = NAN;
    if (since) {
        *since = '\0';
        if (!moment_parse(text_trim(since + strlen(" since ")), &moment) || !moment.has_date ||
            isnan(*epoch = moment_seconds(moment)))
            return reject_series(r, "its time does not count from a date such as 2024-03-01 00:00");
    }
    return unit_factor(r->ctx, r->units, unit, "s", r->request->origin, "the time of the grids", factor);
}

static bool read_bounds(const Reader *r, double *pairs)
{
    char name[RHEI_NAME_SIZE];
    int variable = 0, rank = 0;
    read_attribute(r, r->clock, "bounds", name);
    return nc_inq_varid(r->file, name, &variable) == NC_NOERR &&
           nc_inq_varndims(r->file, variable, &rank) == NC_NOERR && rank == 2 &&
           nc_get_vara_double(r->file, variable, (size_t[]){0, 0}, (size_t[]){r->frames->count, 2}, pairs) == NC_NOERR;
}

/* Without bounds, a rate holds from its time on, and a depth has fallen by its time. */
static Status read_intervals(const Reader *r, bool is_depth)
{
    const size_t count = r->frames->count;
    RainFrame *frames = r->frames->items;
    double *t = context_alloc(r->ctx, count, 2 * sizeof *t);
    NEED(t);
    const bool has_bounds = read_bounds(r, t);
    if (!has_bounds && (count < 2 || nc_get_vara_double(r->file, r->clock, (size_t[]){0}, &count, t) != NC_NOERR))
        return reject_series(r, "it needs two times or more, or time bounds");
    for (size_t k = 0; k < count; k++) {
        if (has_bounds)
            frames[k] = (RainFrame){t[2 * k], t[2 * k + 1]};
        else if (is_depth)
            frames[k] = (RainFrame){k ? t[k - 1] : 2 * t[0] - t[1], t[k]};
        else
            frames[k] = (RainFrame){t[k], k + 1 < count ? t[k + 1] : 2 * t[k] - t[k - 1]};
    }
    return RHEI_OK;
}

/* A kilogram of water on a square metre is a millimetre. */
static Status read_rain_unit(const Reader *r, double *factor, bool *is_depth)
{
    static const struct {
        const char *unit;
        double factor;
        bool is_depth;
    } kinds[] = {{"m/s", 1, false}, {"kg/m2/s", 1e-3, false}, {"m", 1, true}, {"kg/m2", 1e-3, true}};
    char unit[RHEI_NAME_SIZE];
    read_attribute(r, r->grids, "units", unit);
    for (size_t k = 0; k < COUNT_OF(kinds); k++) {
        if (unit_converts(r->ctx, r->units, r->request->unit ? r->request->unit : unit, kinds[k].unit, factor)) {
            *factor *= kinds[k].factor;
            *is_depth = kinds[k].is_depth;
            return RHEI_OK;
        }
    }
    return reject_series(r, "its unit is no rate or depth of rain; add one after the file's name, as in [mm/h]");
}

static Status read_axis(Reader *r, Calendar *calendar)
{
    Frames *frames = r->frames;
    int dimensions[3], rank = 0;
    char name[NC_MAX_NAME + 1];
    if (nc_inq_vardimid(r->file, r->grids, dimensions) != NC_NOERR ||
        nc_inq_dim(r->file, dimensions[0], name, &frames->count) != NC_NOERR ||
        nc_inq_varid(r->file, name, &r->clock) != NC_NOERR || nc_inq_varndims(r->file, r->clock, &rank) != NC_NOERR ||
        rank != 1)
        return reject_series(r, "its first dimension must be the time, with a variable of that name");
    if (frames->count == 0 || frames->count > MOST_FRAMES)
        return REJECT(r->ctx, r->request->origin, "\"%s\" has %zu grids, and may have 1 to %d", r->request->path,
                      frames->count, MOST_FRAMES);
    NEED(frames->items = context_alloc(r->ctx, frames->count, sizeof(RainFrame)));
    double seconds = 1, epoch = 0, factor = 1, origin = 0;
    bool is_depth = false;
    TRY(read_clock_unit(r, &seconds, &epoch));
    TRY(read_rain_unit(r, &factor, &is_depth));
    TRY(read_intervals(r, is_depth));
    const double longest = 1e12; /* s: beyond any date, and far below the value that marks what was never written */
    FOR_EACH (RainFrame, frame, *frames)
        if (!(fabs(seconds * frame->start) < longest && fabs(seconds * frame->end) < longest))
            return reject_series(r, "one of its times is missing or out of range");
    if (!isnan(epoch)) /* to the millisecond, since days do not hold whole seconds exactly */
        TRY(calendar_origin(r->ctx, calendar, epoch + round(1e3 * seconds * frames->items->start) / 1e3, true,
                            (Place){r->request->path, 0}, &origin));
    const double shift = isnan(epoch) ? 0 : epoch - origin;
    FOR_EACH (RainFrame, frame, *frames) {
        *frame = (RainFrame){shift + round(1e3 * seconds * frame->start) / 1e3,
                             shift + round(1e3 * seconds * frame->end) / 1e3};
        if (!(frame->end > frame->start) || (frame > frames->items && frame->start < frame[-1].end))
            return reject_series(r, "its times must increase, and its intervals must not overlap");
        frame->factor = is_depth ? factor / (frame->end - frame->start) : factor;
    }
    return RHEI_OK;
}

Status frames_read(Context *ctx, Units *units, Calendar *calendar, const FramesRequest *request, Frames *frames)
{
    Reader r = {ctx, units, request, .grids = -1, .frames = frames};
    char *path = realpath(request->path, NULL); /* which NetCDF cannot take for an address */
    const bool is_netcdf = path && nc_open(path, NC_NOWRITE, &r.file) == NC_NOERR;
    free(path);
    if (!is_netcdf)
        return RHEI_OK;
    Status status = find_grids(&r);
    if (status == RHEI_OK && r.grids >= 0)
        status = read_axis(&r, calendar);
    nc_close(r.file);
    return status;
}
