/* What depends on whether a flood's fields are in single or in double precision, and on the order of its scheme. */
#include "models/shallow_water/flood.h"

bool flood_is_single(const Case *input) { return case_value(input, "solver", "precision")->choice == 1; }

static KernelId in_precision(const Flood *flood, KernelId kernel)
{
    return flood->is_single ? kernel - KERNEL_sw_start + KERNEL_single_sw_start : kernel;
}

void flood_launch(const Flood *flood, KernelId kernel, Extent extent, const void *args, void *result)
{
    device_launch(flood->setup.device, in_precision(flood, kernel), extent, args, result);
}

size_t flood_real_size(const Flood *flood) { return flood->is_single ? sizeof(float) : sizeof(double); }

real *flood_new_field(const Flood *flood)
{
    return device_alloc(flood->setup.device, (size_t)flood->setup.grid->layout.size, flood_real_size(flood));
}

void flood_upload(const Flood *flood, real *field, double *packed, double uniform)
{
    field_upload_by(flood->setup.device, in_precision(flood, KERNEL_sw_fill), &flood->setup.grid->layout, field, packed,
                    uniform);
}

/* In single precision the bed counts from the middle of its range. The host's copy is rounded alike, so that a lake
 * that is filled to a level is at rest. */
static Status round_bed(const Builder *b, double *datum)
{
    const int64_t cells = grid_cell_count(b->sampling.grid);
    double deepest = -HUGE_VAL, highest = -HUGE_VAL;
    for (int64_t k = 0; k < cells; k++) {
        deepest = fmax(deepest, -b->bed[k]);
        highest = fmax(highest, b->bed[k]);
    }
    TRY(crew_greatest(b->crew, &deepest));
    TRY(crew_greatest(b->crew, &highest));
    *datum = round(0.5 * (highest - deepest));
    for (int64_t k = 0; k < cells; k++) {
        b->scratch[k] = (double)(float)(b->bed[k] - *datum);
        b->bed[k] = *datum + b->scratch[k];
    }
    return RHEI_OK;
}

Status flood_read_precision(Builder *b)
{
    Flood *flood = b->flood;
    SwFields *f = &flood->args.fields;
    const Value *order = case_value(b->input, "solver", "order");
    flood->is_single = flood_is_single(b->input);
    f->order = order->numbers[0] == 1 ? SW_FIRST_ORDER : SW_SECOND_ORDER;
    if (flood->patches.corners && (flood->is_single || f->order == SW_FIRST_ORDER))
        return REJECT(b->ctx, (flood->is_single ? case_value(b->input, "solver", "precision") : order)->place,
                      "single precision and first order need a grid of equal cells, and the default scheme");
    if (flood->is_single)
        TRY(round_bed(b, &f->datum));
    real *bed = flood_new_field(flood);
    flood_upload(flood, bed, flood->is_single ? b->scratch : b->bed, 0);
    f->bed = bed;
    f->carry = flood->is_single && (flood->is_supplied || flood_infiltrates(b->input)) ? flood_new_field(flood) : NULL;
    return device_status(flood->setup.device);
}

Status flood_read_coefficient(Builder *b, const Value *value, bool as_field, Coefficient *coefficient)
{
    const ZoneRule zoned = {value->key->name};
    if (!value->uses && !as_field && !flood_zones_set(b->input, zoned.key)) {
        *coefficient = (Coefficient){NULL, value->numbers[0], constant_of(value->numbers[0]).narrow};
        return RHEI_OK;
    }
    TRY(sample_field(&b->sampling, value, b->scratch));
    TRY(flood_apply_zones(b, &zoned, 1, b->scratch));
    real *cells = flood_new_field(b->flood);
    flood_upload(b->flood, cells, b->scratch, 0);
    *coefficient = (Coefficient){cells};
    return RHEI_OK;
}

SwPlan flood_first_plan(const Flood *flood, SwScales scales)
{
    SwPlan plan = {.scales = scales};
    float narrow[COUNT_OF(plan.scales_room)];
    _Static_assert(sizeof plan.scales == sizeof plan.scales_room, "the scales are nothing but numbers");
    for (size_t k = 0; k < COUNT_OF(narrow); k++)
        narrow[k] = constant_of(plan.scales_room[k]).narrow;
    if (flood->is_single)
        memcpy(plan.scales_room, narrow, sizeof narrow);
    return plan;
}
