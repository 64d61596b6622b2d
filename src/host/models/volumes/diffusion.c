#include "models/volumes/diffusion.h"

Status diffusion_read_conductivities(Domain *domain, const Value *along_x, const Value *along_y, Diffusion *d)
{
    if (along_y && (domain->grid->nodes || domain->grid->upright))
        return REJECT(domain->ctx, along_y->place, "%s needs a grid of rectangles that has x", along_y->key->name);
    TRY(domain_coefficient(domain, along_x, &d->k_x));
    d->k_y = d->k_x;
    return domain_coefficient(domain, along_y, &d->k_y);
}

static Status describe_segment(void *user, const Section *section, PortGroup *group)
{
    const DiffusionKeys *keys = user;
    group->kind = section_choice_or(section, "type", PORT_IDLE);
    group->fixes = group->kind == DIFFUSION_FIXED;
    group->is_rate = group->kind == DIFFUSION_FLUX;
    group->values[0] = section_value(section, group->fixes ? keys->fixed : group->is_rate ? keys->flux : keys->outside);
    group->values[1] = section_value(section, keys->conductance);
    return RHEI_OK;
}

Status diffusion_read_ports(Ports *ports, const DiffusionKeys *keys)
{
    DiffusionKeys own = *keys;
    TRY(ports_add_rim(ports, describe_segment, &own));
    for (size_t k = 0; k < ports->groups.count; k++)
        if (ports->groups.items[k].kind != PORT_IDLE)
            TRY(ports_add_channel(ports, &ports->groups.items[k], "discharge", keys->unit, -1, false));
    FOR_EACH_SECTION (section, ports->domain->input, "fixed") {
        TRY(ports_begin(
            ports,
            (PortGroup){DIFFUSION_FIXED, {section_value(section, keys->fixed)}, .fixes = true, .section = section}));
        if (ports_add_region(ports) == RHEI_OK)
            TRY(ports_add_channel(ports, ports_last(ports), "discharge", keys->unit, -1, false));
    }
    return RHEI_OK;
}

/* ---- Whether there is one solution ---- */

Status anchors_open(const Domain *domain, Anchors *anchors)
{
    *anchors =
        (Anchors){domain, .marks = context_alloc(domain->ctx, (size_t)grid_cell_count(domain->grid), sizeof(bool))};
    NEED(anchors->marks);
    return RHEI_OK;
}

void anchors_add_coefficient(Anchors *anchors, Coefficient coefficient)
{
    const Grid *grid = anchors->domain->grid;
    for (int64_t k = 0; (coefficient.cells || coefficient.uniform > 0) && k < grid_cell_count(grid); k++)
        if ((!grid->active || grid->active[k]) && (!coefficient.cells || anchors->domain->scratch[k] > 0))
            anchors->marks[k] = anchors->any = true;
}

void anchors_add_ports(Anchors *anchors, const Ports *ports)
{
    FOR_EACH (const Port, port, ports->list)
        if (port->kind == DIFFUSION_FIXED || port->kind == DIFFUSION_TRANSFER || port->kind == DIFFUSION_RIVER)
            anchors->marks[port->j * anchors->domain->grid->layout.nx + port->i] = anchors->any = true;
}

static bool claim_region(void *user, CellIndex cell, Side entry)
{
    const Anchors *anchors = user;
    const Grid *grid = anchors->domain->grid;
    if (!grid_is_active(grid, cell.i, cell.j) || anchors->marks[cell.j * grid->layout.nx + cell.i])
        return false;
    const double *walls = side_is_x(entry) ? anchors->wall_x : anchors->wall_y;
    const CellIndex ahead = side_is_ahead(entry) ? cell_beside(cell, entry) : cell;
    return anchors->marks[cell.j * grid->layout.nx + cell.i] =
               !walls || isfinite(walls[ahead.j * grid->layout.nx + ahead.i]);
}

static Status check_regions(Anchors *anchors)
{
    const Domain *domain = anchors->domain;
    const Grid *grid = domain->grid;
    const int64_t nx = grid->layout.nx, cells = grid_cell_count(grid);
    bool may_float = !anchors->any;
    for (int64_t k = 0; k < cells; k++) {
        if (may_float && grid_is_active(grid, k % nx, k / nx)) {
            anchors->marks[k] = true;
            may_float = false;
        }
        if (anchors->marks[k])
            TRY(spread(domain->ctx, (CellIndex){k % nx, k / nx}, claim_region, anchors));
    }
    for (int64_t k = 0; k < cells; k++) {
        if (anchors->marks[k] || !grid_is_active(grid, k % nx, k / nx))
            continue;
        const Value *active = case_value(domain->input, "grid", "active");
        char cell[RHEI_NAME_SIZE];
        grid_describe_cell(grid, k % nx, k / nx, cell, sizeof cell);
        return REJECT(domain->ctx, active ? active->place : case_section(domain->input, "grid")->place,
                      "the region around %s is cut off, and nothing fixes its value; make it inactive, or hold a cell "
                      "of it with [fixed.NAME]",
                      cell);
    }
    return RHEI_OK;
}

Status anchors_check(Anchors *anchors)
{
    const Status status = anchors->domain->grid->active || anchors->wall_x ? check_regions(anchors) : RHEI_OK;
    context_free(anchors->domain->ctx, anchors->marks);
    return status;
}
