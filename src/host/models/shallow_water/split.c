/* A flood on several ranks. Each steps the rows at its seams, sends them off, and steps the rest while they travel.
 * Then all share a bulletin, from which each plans the same next step. */
#include "models/shallow_water/flood.h"

_Static_assert((int)OVERLAP == (int)SW_SEAM_ROWS, "a step reaches as far as the parts overlap");

enum { MIRROR_PLANES = 5, MOST_STRIPS = 3 };

struct Split {
    SwFields strips[MOST_STRIPS]; /* the seams, and last the interior */
    int strip_count;
    SwFindings *found; /* on the device, for each strip */
    SwCargoArgs cargo;
    char *out, *in;
    size_t cargo_bytes;
    SwBulletinArgs bulletin;
    char *host_bulletin;
    size_t bulletin_bytes;
    LIST_OF(int64_t) mirrored;
    const SwFace *mirror_faces; /* these two on the device */
    const Probe *mirror_probes;
};

const char *flood_why_whole(const Case *input, const Grid *grid)
{
    if (grid->on_nodes || grid_fitting(case_section(input, "grid")))
        return "only a grid of equal cells can be split";
    return case_value(input, "grid", "pits")->choice == 1 ? "filling pits needs the whole terrain" : NULL;
}

static SwFields strip_of(const Flood *flood, Rows rows)
{
    const Grid *grid = flood->setup.grid;
    SwFields strip = flood->args.fields;
    const int64_t words = flood_activity_words(&strip.layout) * rows.first;
    strip.layout.origin += rows.first * strip.layout.stride;
    strip.layout.ny = rows.end - rows.first;
    strip.activity_even += words;
    strip.activity_odd += words;
    strip.joins_south = rows.first > 0;
    strip.joins_north = rows.end < grid->layout.ny;
    return strip;
}

SwFields flood_own_fields(const Flood *flood) { return strip_of(flood, part_own_rows(flood->setup.grid)); }

static Status cut_strips(const Flood *flood, Split *split)
{
    const Grid *grid = flood->setup.grid;
    const Rows own = part_own_rows(grid);
    const Rows inner = {own.first + (grid->rows_below ? OVERLAP : 0), own.end - (grid->rows_above ? OVERLAP : 0)};
    if (grid->rows_below)
        split->strips[split->strip_count++] = strip_of(flood, (Rows){own.first, inner.first});
    if (grid->rows_above)
        split->strips[split->strip_count++] = strip_of(flood, (Rows){inner.end, own.end});
    split->strips[split->strip_count++] = strip_of(flood, inner);
    split->found = device_alloc(flood->setup.device, MOST_STRIPS, sizeof *split->found);

    split->cargo_bytes =
        (size_t)(2 * SW_SEAM_ROWS * SW_STATE_FIELDS) * (size_t)grid->layout.nx * flood_real_size(flood);
    split->cargo =
        (SwCargoArgs){flood->args.fields, grid->rows_below ? own.first : -1, grid->rows_above ? inner.end : -1,
                      device_alloc(flood->setup.device, split->cargo_bytes, 1)};
    NEED(split->out = context_alloc(flood->setup.ctx, 2, split->cargo_bytes));
    split->in = split->out + split->cargo_bytes;
    return RHEI_OK;
}

/* Turns a cell of this rank, or -1, into a place in the mirror. */
static Status mirror(const Flood *flood, int64_t *cell)
{
    int64_t *added = LIST_ADD(flood->setup.ctx, flood->split->mirrored);
    NEED(added);
    *added = *cell;
    *cell = (int64_t)flood->split->mirrored.count - 1;
    return RHEI_OK;
}

Status flood_split(Builder *b)
{
    Flood *flood = b->flood;
    Device *device = flood->setup.device;
    NEED(flood->split = context_alloc(b->ctx, 1, sizeof *flood->split));
    TRY(cut_strips(flood, flood->split));
    const SwFields own = flood_own_fields(flood);
    SwFace *faces = b->faces.items;
    for (size_t k = 0; k < b->faces.count; k++)
        if (faces[k].cell < own.layout.origin || faces[k].cell >= layout_cell(&own.layout, 0, own.layout.ny))
            faces[k].cell = -1;
    flood->args.forcing.faces = device_clone(device, faces, b->faces.count, sizeof *faces);
    FOR_EACH (const SwMeter, meter, flood->meters) {
        const bool is_inflow = meter->boundary >= 0 && b->boundaries.items[meter->boundary].kind == SW_INFLOW;
        for (int64_t k = 0; is_inflow && k < meter->face_count; k++)
            TRY(mirror(flood, &faces[meter->first_face + k].cell));
    }
    for (int64_t k = 0; k < flood->culverts.cell_count; k++)
        TRY(mirror(flood, &flood->mouth_cells[k].seen));
    device_upload(device, flood->culverts.cells, flood->mouth_cells,
                  (size_t)flood->culverts.cell_count * sizeof(SwMouthCell));
    flood->split->mirror_faces = device_clone(device, faces, b->faces.count, sizeof *faces);
    return device_status(device);
}

/* Only the rank under a probe knows its weights. */
static Status mirror_probes(const Flood *flood)
{
    const Recorder *recorder = &flood->args.recorder;
    const size_t count = (size_t)recorder->probe_count;
    Probe *probes = context_alloc(flood->setup.ctx, count, sizeof *probes);
    NEED(probes);
    TRY(device_download(flood->setup.device, probes, recorder->probes, count * sizeof *probes));
    for (size_t k = 0; k < count * PROBE_CELLS; k++)
        TRY(mirror(flood, &probes[k / PROBE_CELLS].cell[k % PROBE_CELLS]));
    TRY(crew_merge(flood->setup.crew, probes, count * sizeof *probes));
    flood->split->mirror_probes = device_clone(flood->setup.device, probes, count, sizeof *probes);
    return RHEI_OK;
}

/* The findings, the flows through the faces, and the planes of the mirror, in one piece. */
static Status lay_out_bulletin(Flood *flood)
{
    Split *split = flood->split;
    Device *device = flood->setup.device;
    const Crew *crew = flood->setup.crew;
    const size_t cells = split->mirrored.count;
    split->bulletin_bytes =
        (size_t)crew->count * sizeof(SwFindings) + ((size_t)flood->face_count + MIRROR_PLANES * cells) * sizeof(double);
    SwFindings *findings = device_alloc(device, split->bulletin_bytes, 1);
    NEED(findings && (split->host_bulletin = context_alloc(flood->setup.ctx, split->bulletin_bytes, 1)));
    flood->args.forcing.face_flow = (double *)(findings + crew->count);
    real *planes = flood->args.forcing.face_flow + flood->face_count;
    split->bulletin = (SwBulletinArgs){.fields = flood->args.fields,
                                       .own = split->found,
                                       .rank = crew->index,
                                       .rank_count = crew->count,
                                       .cell_shift = flood_cell_shift(flood),
                                       .findings = findings,
                                       .cells = device_clone(device, split->mirrored.items, cells, sizeof(int64_t)),
                                       .cell_count = (int64_t)cells,
                                       .state = {planes, planes + cells, planes + 2 * cells},
                                       .bed = planes + 3 * cells,
                                       .manning = planes + 4 * cells};
    flood->culverts.seen = split->bulletin.state;
    flood->culverts.seen_bed = split->bulletin.bed;
    return device_status(device);
}

Status flood_share_bulletin(const Flood *flood, int finding_count)
{
    Split *split = flood->split;
    Device *device = flood->setup.device;
    SwBulletinArgs *bulletin = &split->bulletin;
    bulletin->own_count = finding_count;
    flood_launch(flood, KERNEL_sw_post, (Extent){bulletin->cell_count + bulletin->rank_count, 1}, bulletin, NULL);
    TRY(device_download(device, split->host_bulletin, bulletin->findings, split->bulletin_bytes));
    TRY(crew_merge(flood->setup.crew, split->host_bulletin, split->bulletin_bytes));
    device_upload(device, bulletin->findings, split->host_bulletin, split->bulletin_bytes);
    return RHEI_OK;
}

Status flood_split_start(Flood *flood)
{
    TRY(mirror_probes(flood));
    TRY(lay_out_bulletin(flood));
    const SwFields *all = &flood->args.fields;
    flood_launch(flood, KERNEL_sw_start, extent_of(&all->layout), all, &flood->split->found[0].found);
    return flood_share_bulletin(flood, 1);
}

static void step_strip(const Flood *flood, int k)
{
    const SwFields *strip = &flood->split->strips[k];
    flood_launch(flood, KERNEL_sw_step, extent_of(&strip->layout), strip, &flood->split->found[k].found);
}

static void step_interior(void *user)
{
    const Flood *flood = user;
    step_strip(flood, flood->split->strip_count - 1);
}

Status flood_split_step(Flood *flood)
{
    Split *split = flood->split;
    Device *device = flood->setup.device;
    const Extent seams = {flood->args.fields.layout.nx, (int64_t)2 * SW_SEAM_ROWS};
    flood_launch_works(flood);
    for (int k = 0; k + 1 < split->strip_count; k++)
        step_strip(flood, k);
    flood_launch(flood, KERNEL_sw_ship, seams, &split->cargo, NULL);
    TRY(device_download(device, split->out, split->cargo.cargo, split->cargo_bytes));
    TRY(crew_swap(flood->setup.crew, split->out, split->in, split->cargo_bytes / 2, step_interior, flood));
    device_upload(device, split->cargo.cargo, split->in, split->cargo_bytes);
    SwCargoArgs arrived = split->cargo;
    arrived.unloads = true;
    arrived.south_row -= arrived.south_row < 0 ? 0 : OVERLAP;
    arrived.north_row += arrived.north_row < 0 ? 0 : OVERLAP;
    flood_launch(flood, KERNEL_sw_ship, seams, &arrived, NULL);
    const SwFields own = flood_own_fields(flood);
    if (flood->args.settling)
        flood_launch(flood, KERNEL_sw_change, extent_of(&own.layout), &own, &split->found[0].change);
    return flood_share_bulletin(flood, split->strip_count);
}

SwControlArgs flood_mirrored_control(const Flood *flood)
{
    const Split *split = flood->split;
    SwControlArgs args = flood->args;
    args.fields.even = args.fields.odd = split->bulletin.state;
    args.fields.bed = split->bulletin.bed;
    args.fields.manning.cells = split->bulletin.manning;
    args.forcing.faces = split->mirror_faces;
    args.recorder.probes = split->mirror_probes;
    args.findings = split->bulletin.findings;
    args.rank_count = split->bulletin.rank_count;
    return args;
}

Status flood_merge_ledgers(Flood *flood)
{
    SwLedger *own = &flood->ledger, *all = context_alloc(flood->setup.ctx, 1, sizeof *all);
    NEED(all);
    *all = *own;
    size_t count = 1;
    TRY(crew_gather(flood->setup.crew, &all, &count, sizeof *all));
    *own = all[0];
    for (const SwLedger *other = all + 1; other < all + count; other++) {
        own->totals = sw_totals_merge(own->totals, other->totals);
        if (other->limiter.steps > own->limiter.steps ||
            (other->limiter.steps == own->limiter.steps && other->limiter.since < own->limiter.since))
            own->limiter = other->limiter;
    }
    context_free(flood->setup.ctx, all);
    return RHEI_OK;
}
