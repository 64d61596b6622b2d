/* A flood in a checkpoint. The step that was planned is not kept: the same one follows from the rest. */
#include "models/shallow_water/flood.h"

static void keep_ledger(SwLedger *ledger, Archive *archive)
{
    ARCHIVE(archive, "flood time", ledger->time);
    ARCHIVE(archive, "flood steps", ledger->steps);
    ARCHIVE(archive, "odd", ledger->plan.odd);
    ARCHIVE(archive, "rate", ledger->rate);
    ARCHIVE(archive, "fastest cell", ledger->fastest_cell);
    ARCHIVE(archive, "stable step", ledger->stable_dt);
    ARCHIVE(archive, "least step", ledger->least_dt);
    ARCHIVE(archive, "limiter", ledger->limiter);
    ARCHIVE(archive, "counted steps", ledger->counted_steps);
    ARCHIVE(archive, "least depth", ledger->min_depth);
    ARCHIVE(archive, "greatest squared speed", ledger->max_speed2);
    ARCHIVE(archive, "rain", ledger->rain);
    ARCHIVE(archive, "sources", ledger->sources);
    ARCHIVE(archive, "flood pulse", ledger->pulse);
}

static void keep_fields(const Flood *flood, Archive *archive)
{
    const SwFields *f = &flood->args.fields;
    const SwState now = sw_state(f, flood->ledger.plan.odd);
    const size_t size = flood_real_size(flood);
    const struct {
        const char *name;
        void *field;
        size_t size;
    } fields[] = {{"depth", now.h, size},
                  {"qx", now.qx, size},
                  {"qy", now.qy, size},
                  {"carry", f->carry, size},
                  {"soaked", f->soaked, sizeof(double)},
                  {"max depth", f->history.max_depth, size},
                  {"max squared speed", f->history.max_speed2, size},
                  {"arrival", f->history.arrival, size},
                  {"max squared flow", f->history.max_flow2, size},
                  {"peak time", f->history.peak_time, size},
                  {"hazard", f->history.hazard, size},
                  {"duration", f->history.duration, sizeof(double)},
                  {"limit counts", flood->limit_counts, sizeof(uint32_t)}};
    for (size_t k = 0; k < COUNT_OF(fields); k++)
        archive_cells(archive, fields[k].name, flood->setup.grid, fields[k].field, fields[k].size);
    if (flood->scheme != SW_MUSCL_HANCOCK)
        archive_field(archive, "wave rates", &f->layout, plane_at(&flood->fitted, PLANE_RATE, 0));
}

static void keep_meters(Flood *flood, Archive *archive)
{
    SwMeter *meters = flood->meters.items;
    const size_t bytes = flood->meters.count * sizeof *meters;
    (void)device_download(flood->setup.device, meters, flood->args.forcing.meters, bytes);
    for (size_t m = 0; m < flood->meters.count; m++) {
        ARCHIVE(archive, "forward", meters[m].forward);
        ARCHIVE(archive, "backward", meters[m].backward);
    }
    device_upload(flood->setup.device, flood->args.forcing.meters, meters, archive->is_loading ? bytes : 0);
}

static Status resume(Flood *flood)
{
    device_upload(flood->setup.device, flood->args.ledger, &flood->ledger, sizeof flood->ledger);
    flood->args.target = -1;
    double target = 0;
    flood->rain.until = 0;
    flood->rain.count = flood->rain.interval > 0 ? flood->rain.count - 1 : 0;
    TRY(flood_renew_rain(flood, &target));
    return flood->split ? flood_share_bulletin(flood, 1) : RHEI_OK;
}

void flood_keep(void *self, Archive *archive)
{
    Flood *flood = self;
    double ground = flood->ground_checksum;
    ARCHIVE(archive, "ground", ground);
    if (ground != flood->ground_checksum)
        archive_refuse(archive, "it is of another terrain");
    if (flood->split && !archive->is_loading && archive->status == RHEI_OK)
        archive->status = flood_merge_ledgers(flood);
    keep_ledger(&flood->ledger, archive);
    keep_fields(flood, archive);
    keep_meters(flood, archive);
    archive_device(archive, "probe arrivals", flood->args.forcing.probe_arrival,
                   (size_t)flood->args.recorder.probe_count * sizeof(double));
    ARCHIVE(archive, "patterns of rain", flood->rain.count);
    steady_march_keep(&flood->march, archive);
    if (archive->is_loading && archive->status == RHEI_OK)
        archive->status = resume(flood);
}
