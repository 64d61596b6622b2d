#include "models/volumes/domain.h"

Status domain_open(const Setup *setup, Offer *offer, Domain *domain)
{
    Context *ctx = setup->ctx;
    *domain =
        (Domain){ctx, setup->input, setup->grid, setup->device, offer, .sampling = {.ctx = ctx, .grid = setup->grid}};
    NEED(domain->scratch = context_alloc(ctx, (size_t)grid_cell_count(setup->grid), sizeof(double)));
    NEED(domain->survey = device_alloc(setup->device, 1, sizeof *domain->survey));
    const Value *active = case_value(setup->input, "grid", "active");
    if (active)
        (void)sample_active(&domain->sampling, active, domain->scratch, &setup->grid->active);
    (void)clock_create(ctx, case_section(setup->input, "time"), setup->end, &domain->clock);
    (void)segments_read(ctx, setup->input, setup->grid, &domain->segments);
    return ctx->error.status;
}

Status domain_measure(Domain *domain, Wrap wrap)
{
    TRY(mesh_measure(domain->ctx, domain->grid, wrap, &domain->host_mesh));
    domain->mesh = mesh_upload(domain->device, &domain->host_mesh);
    return device_status(domain->device);
}

void domain_warn_of_shear(const Domain *domain)
{
    const long long count = mesh_count_negative(&domain->host_mesh);
    if (count > 0)
        warn(domain->ctx, case_section(domain->input, "grid")->place,
             "the grid is so sheared that %lld of its links have a negative weight; a front may undershoot there",
             count);
}

Status domain_complete(Domain *domain)
{
    clock_start(&domain->clock);
    if (domain_is_steady(domain)) {
        context_free(domain->ctx, domain->scratch);
        domain->scratch = NULL;
    }
    return domain->ctx->error.status;
}

static Status sample_varying(Domain *domain, const Varying *varying)
{
    if (!varying->field)
        return sample_point(&domain->sampling, varying->value, (Point){0.5, 0.5}, &varying->target->uniform);
    TRY(sample_field(&domain->sampling, varying->value, domain->scratch));
    field_upload(domain->device, &domain->grid->layout, varying->field, domain->scratch, 0);
    return RHEI_OK;
}

Status domain_coefficient(Domain *domain, const Value *value, Coefficient *target)
{
    if (!value)
        return RHEI_OK;
    const Varying varying = {value, target,
                             value->uses & OF_XY ? field_alloc(domain->device, &domain->grid->layout) : NULL};
    TRY(device_status(domain->device));
    *target = (Coefficient){varying.field, 0};
    if (value->uses & OF_T) {
        const Point middle = grid_to_map(
            domain->grid, (Point){0.5 * (double)domain->grid->layout.nx, 0.5 * (double)domain->grid->layout.ny});
        TRY(clock_follow(&domain->clock, value, middle.x, middle.y));
        Varying *added = LIST_ADD(domain->ctx, domain->varying);
        NEED(added);
        *added = varying;
    }
    return sample_varying(domain, &varying);
}

Status domain_refresh(Domain *domain, double time)
{
    const bool is_new = time != domain->sampling.time;
    domain->sampling.time = time;
    for (size_t k = 0; k < domain->varying.count; k++)
        if (is_new || domain->varying.items[k].value->kind == VALUE_INPUT)
            TRY(sample_varying(domain, &domain->varying.items[k]));
    return RHEI_OK;
}

Coefficient domain_upload(const Domain *domain, double *packed)
{
    const Grid *grid = domain->grid;
    double common = NAN;
    for (int64_t k = 0; k < grid_cell_count(grid); k++) {
        if (grid->active && !grid->active[k])
            continue;
        if (!isnan(common) && packed[k] != common)
            return (Coefficient){field_create(domain->device, &grid->layout, packed), 0};
        common = packed[k];
    }
    return (Coefficient){NULL, common};
}

Status domain_area(Domain *domain, const Section *section, bool **inside)
{
    const Value *area = section_value(section, "area");
    const Grid *grid = domain->grid;
    NEED(*inside = context_alloc(domain->ctx, (size_t)grid_cell_count(grid), sizeof **inside));
    TRY(sample_raw(&domain->sampling, area, domain->scratch));
    bool any = false;
    for (int64_t k = 0; k < grid_cell_count(grid); k++)
        any |= (*inside)[k] = domain->scratch[k] > 0 && (!grid->active || grid->active[k]);
    return any ? RHEI_OK : REJECT(domain->ctx, area->place, "the area of %s has no active cell", section->label);
}

int count_fields(const Case *input, const char *kind)
{
    int count = 0;
    FOR_EACH_SECTION (section, input, kind)
        for (size_t k = 0; section->spec->keys[k].name; k++)
            count += section->values[k].key && (section->values[k].uses & OF_XY);
    return count;
}

/* A fitted grid has its measures, on both sides, and a matrix of nine points with a stand-in for multigrid. Held
 * points bring a mask and two anchors on each level. */
Footprint domain_footprint(const Case *input, double fields)
{
    const Section *grid = case_section(input, "grid");
    const double measures = (grid_fitting(grid) ? 7 : 0) + (section_value(grid, "active") != NULL);
    const bool holds = case_count(input, "fixed") || grid_fitting(grid) || section_value(grid, "nodes");
    return (Footprint){(fields + measures + (grid_fitting(grid) ? 14 : 0) + (holds ? 5 : 0)) * sizeof(double),
                       (2 + measures) * sizeof(double) + 2 * sizeof(bool)};
}

void domain_keep(Domain *domain, Archive *archive)
{
    double time = domain->sampling.time;
    ARCHIVE(archive, "time of the coefficients", time);
    if (archive->status == RHEI_OK)
        archive->status = domain_refresh(domain, time);
}
