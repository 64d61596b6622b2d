#include "models/transport/stored_flow.h"

#include "grid/stored.h"

static Status read_field(Domain *domain, const StoredVariables *variables, const Value *file, const char *name,
                         double *packed)
{
    const StoredVariable *variable = stored_find(variables, name);
    if (!variable || variable->slices != 1 || variable->slice_size != (size_t)grid_cell_count(domain->grid))
        return REJECT(domain->ctx, file->place, "\"%s\" has no field %s; flow takes the fields.nc of a groundwater run",
                      file->path, name);
    return stored_read(domain->ctx, variable, 0, packed);
}

static Status keep_stored_cells(Domain *domain, const Value *file, const double *thickness)
{
    Grid *grid = domain->grid;
    bool *active = context_alloc(domain->ctx, (size_t)grid_cell_count(grid), sizeof *active), all = true, any = false;
    NEED(active);
    for (int64_t k = 0; k < grid_cell_count(grid); k++) {
        active[k] = thickness[k] > 0 && (!grid->active || grid->active[k]);
        all &= active[k];
        any |= active[k];
    }
    grid->active = all ? NULL : active;
    return any ? RHEI_OK : REJECT(domain->ctx, file->place, "no active cell has water in \"%s\"", file->path);
}

Status stored_flow_read(Domain *domain, const Value *file, Discharges *discharges)
{
    static const char *const names[SIDE_COUNT] = {"discharge_west", "discharge_east", "discharge_south",
                                                  "discharge_north"};
    const Grid *grid = domain->grid;
    if (grid->nodes || grid->upright)
        return REJECT(domain->ctx, file->place, "a stored flow needs a grid of rectangles that has x");
    StoredVariables variables;
    TRY(stored_open(domain->ctx, file->path, &variables));
    TRY(stored_check_grid(domain->ctx, &variables, grid, file));
    TRY(read_field(domain, &variables, file, "thickness", discharges->capacity));
    TRY(keep_stored_cells(domain, file, discharges->capacity));
    if (stored_find(&variables, "time"))
        warn(domain->ctx, file->place, "\"%s\" is of a run over time; its last flow is taken as steady", file->path);
    for (Side side = 0; side < (grid->is_line ? SIDE_SOUTH : SIDE_COUNT); side++) {
        TRY(read_field(domain, &variables, file, names[side], domain->scratch));
        double *faces = side_is_x(side) ? discharges->x : discharges->y;
        for (int64_t k = 0; k < grid_cell_count(grid); k++) {
            const int64_t cell = layout_cell(&grid->layout, k % grid->layout.nx, k / grid->layout.nx);
            if (isfinite(domain->scratch[k]))
                faces[side_is_ahead(side) ? layout_neighbour(&grid->layout, cell, side) : cell] = domain->scratch[k];
        }
    }
    return RHEI_OK;
}
