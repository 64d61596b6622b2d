/* The model's table. */
#include "models/groundwater/groundwater.h"

#include "models/groundwater/aquifer.h"

const FieldSpec aquifer_fields[AQUIFER_FIELD_COUNT] = {
    [DIFFUSION_VALUE] = {"head", "m", "hydraulic head", FIELD_STATE},
    [DIFFUSION_FLUX_X] = {"flux_x", "m/s", "Darcy flux along x", FIELD_STATE, "flux"},
    [DIFFUSION_FLUX_Y] = {"flux_y", "m/s", "Darcy flux along y", FIELD_STATE},
    [DIFFUSION_DRAWDOWN] = {"drawdown", "m", "drawdown", FIELD_STATE},
    [DIFFUSION_THICKNESS] = {"thickness", "m", "saturated thickness", FIELD_SUMMARY},
    [DIFFUSION_WEST + SIDE_WEST] = {"discharge_west", "m3/s", "eastward through the west face", FIELD_SUMMARY},
    [DIFFUSION_WEST + SIDE_EAST] = {"discharge_east", "m3/s", "eastward through the east face", FIELD_SUMMARY},
    [DIFFUSION_WEST + SIDE_SOUTH] = {"discharge_south", "m3/s", "northward through the south face", FIELD_SUMMARY},
    [DIFFUSION_WEST + SIDE_NORTH] = {"discharge_north", "m3/s", "northward through the north face", FIELD_SUMMARY},
    [AQUIFER_STREAM_FUNCTION] = {"stream_function", "m3/s", "stream function", FIELD_SUMMARY},
};

static Status start(void *self, const Recorder *recorder, const Owner *probes)
{
    (void)probes;
    return march_start(&((Aquifer *)self)->march, recorder);
}

static Status advance(void *self, double target, rhei_progress *progress)
{
    return march_advance(&((Aquifer *)self)->march, target, progress);
}

static Status read_history(void *self, SolverHistory *history)
{
    return march_history(&((Aquifer *)self)->march, history);
}

static void keep(void *self, Archive *archive) { march_keep(&((Aquifer *)self)->march, archive); }

const Model groundwater_model = {
    .name = "groundwater",
    .summary = "aquifers and seepage: wells, recharge, rivers, sheet piles and dams",
    .schema = aquifer_schema,
    .starter = aquifer_starter,
    .fields = aquifer_fields,
    .field_count = AQUIFER_FIELD_COUNT,
    .picture = DIFFUSION_VALUE,
    .ground = NO_FIELD,
    .footprint = aquifer_footprint,
    .create = aquifer_create,
    .start = start,
    .advance = advance,
    .read_field = aquifer_read_field,
    .keep = keep,
    .report = aquifer_report,
    .read_history = read_history,
};
