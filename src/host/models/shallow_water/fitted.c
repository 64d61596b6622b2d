/* Sets a flood up on quadrilaterals: those of a fitted or stretched grid, or the volumes around nodes. */
#include "core/text.h"
#include "models/shallow_water/flood.h"

static const double floor_share = 1e-3; /* of the greatest initial depth, below which a node is refilled */

Status flood_adapt(Context *ctx, const Ini *ini, Model *model)
{
    static const char *const keys[] = {"nodes", "lower", "upper", "node_x", "node_y", "file", "x_spacing", "y_spacing"};
    const IniSection *grid = ini_section(ini, "grid", NULL);
    const IniEntry *scheme = ini_entry(ini_section(ini, "solver", NULL), "scheme"), *cause = NULL;
    for (SwScheme named = SW_MACCORMACK; scheme && named <= SW_NI; named++)
        if (strncasecmp(scheme->text, flood_scheme_names[named], strlen(flood_scheme_names[named])) == 0)
            cause = scheme;
    for (size_t k = 0; !cause && k < COUNT_OF(keys); k++)
        cause = ini_entry(grid, keys[k]);
    if (cause && ini_entry(grid, "terrain"))
        return REJECT(ctx, cause->place, "%s = %.80s does not go with a terrain; give the grid, and its raster as bed",
                      cause->key, cause->text);
    model->on_nodes = cause;
    if (cause || !ini_entry(ini_section(ini, "time", NULL), "end"))
        model->picture = SW_DEPTH;
    return RHEI_OK;
}

int flood_work_planes(SwScheme scheme)
{
    return scheme == SW_MUSCL_HANCOCK ? HANCOCK_PLANES : scheme == SW_MACCORMACK ? MACCORMACK_PLANES : BLOCK_PLANES;
}

static Status reject_on_nodes(const Flood *flood, Place place, const char *what)
{
    return REJECT(flood->setup.ctx, place, "scheme = %s takes no %s; muscl-hancock does",
                  flood_scheme_names[flood->scheme], what);
}

static Status check_nodal_case(const Flood *flood)
{
    const Case *input = flood->setup.input;
    const Value *active = case_value(input, "grid", "active"), *rain = case_value(input, "rain", "rate");
    if (active)
        return reject_on_nodes(flood, active->place, "solid cells");
    if (!value_is_zero(rain) || flood_infiltrates(input))
        return reject_on_nodes(flood, case_section(input, "rain")->place, "rain or infiltration");
    FOR_EACH_SECTION (section, input, "source")
        return reject_on_nodes(flood, section->place, "sources");
    FOR_EACH_SECTION (section, input, "section")
        return reject_on_nodes(flood, section->place, "section lines");
    FOR_EACH_SECTION (section, input, "boundary")
        if (section_value(section, "type")->choice == SW_FREE_FALL)
            return reject_on_nodes(flood, section->place, "free fall");
    return RHEI_OK;
}

Status flood_fit_grid(Flood *flood)
{
    Context *ctx = flood->setup.ctx;
    Grid *grid = flood->setup.grid;
    const Place place = case_section(flood->setup.input, "grid")->place;

    if (!grid->on_nodes)
        return RHEI_OK;
    if (grid->is_line)
        return REJECT(ctx, place,
                      "a grid of nodes or of uneven cells needs both x and y; model = channel takes a line");
    TRY(grid_spell_out(ctx, grid));
    if (flood->scheme == SW_MUSCL_HANCOCK) {
        flood->patches = grid_meshes(grid);
        return grid_take_cells(ctx, grid);
    }
    if (grid->layout.nx < 3 || grid->layout.ny < 3)
        return REJECT(ctx, place, "scheme = %s needs at least 3 nodes each way", flood_scheme_names[flood->scheme]);
    TRY(check_nodal_case(flood));
    return grid_volumes(ctx, grid, &flood->patches);
}

double flood_face_length(const Flood *flood, CellIndex cell, Side side)
{
    if (flood->patches.corners)
        return patch_face(&flood->patches, cell.i, cell.j, side).length;
    return side_is_x(side) ? flood->setup.grid->dy : flood->setup.grid->dx;
}

double flood_cell_weight(const Flood *flood, int64_t index)
{
    const Patchwork *patches = &flood->patches;
    return patches->corners ? patch_area(patches, index % patches->nx, index / patches->nx) : 1;
}

double flood_unit_area(const Flood *flood)
{
    return flood->patches.corners ? 1 : flood->setup.grid->dx * flood->setup.grid->dy;
}

Point flood_cell_size(const Flood *flood, CellIndex cell)
{
    if (!flood->patches.corners)
        return (Point){flood->setup.grid->dx, flood->setup.grid->dy};
    const double twice = 2 * patch_area(&flood->patches, cell.i, cell.j);
    return (Point){twice / (flood_face_length(flood, cell, SIDE_WEST) + flood_face_length(flood, cell, SIDE_EAST)),
                   twice / (flood_face_length(flood, cell, SIDE_SOUTH) + flood_face_length(flood, cell, SIDE_NORTH))};
}

Status flood_check_wet(Builder *b, const double *depths)
{
    double deepest = 0;
    for (int64_t k = 0; k < grid_cell_count(b->sampling.grid); k++) {
        if (depths && !sw_is_dry(depths[k])) {
            deepest = fmax(deepest, depths[k]);
            continue;
        }
        char where[RHEI_NAME_SIZE];
        grid_describe_cell(b->sampling.grid, k % b->layout->nx, k / b->layout->nx, where, sizeof where);
        return REJECT(b->ctx, case_section(b->input, "initial")->place,
                      "the bed is dry at %s, and scheme = %s needs it wet; muscl-hancock does not", where,
                      flood_scheme_names[b->flood->scheme]);
    }
    b->flood->fitted.least_depth = fmax(floor_share * deepest, 2 * SW_DRY);
    return RHEI_OK;
}

static Status list_rim(Builder *b)
{
    LIST_OF(RimCell) rim = {0};
    for (CellIndex cell = {0, 0}; cell.j < b->layout->ny; cell.j++) {
        for (cell.i = 0; cell.i < b->layout->nx; cell.i++) {
            if (!(*mark_at(b, cell) & SW_EDGE))
                continue;
            RimCell *added = LIST_ADD(b->ctx, rim);
            NEED(added);
            *added = (RimCell){cell.i, cell.j};
        }
    }
    b->flood->rim_count = (int64_t)rim.count;
    b->flood->fitted.rim = device_clone(b->timeline.device, rim.items, rim.count, sizeof(RimCell));
    context_free(b->ctx, rim.items);
    return RHEI_OK;
}

Status flood_upload_quads(Builder *b)
{
    Flood *flood = b->flood;
    Device *device = b->timeline.device;
    SwFields *f = &flood->args.fields;
    SwFitted *fitted = &flood->fitted;
    TRY(quads_upload(b->ctx, device, &flood->patches, b->layout, &f->quads));
    if (flood->scheme == SW_NI) {
        const Patchwork meshes = grid_meshes(b->sampling.grid);
        TRY(quads_upload(b->ctx, device, &meshes, b->layout, &fitted->meshes));
    }
    if (flood->scheme != SW_MUSCL_HANCOCK) {
        f->soaked = field_alloc(device, b->layout);
        fitted->local_cfl = flood->setup.end == 0 ? flood->args.forcing.cfl : 0;
    }
    fitted->fields = *f;
    fitted->work =
        device_alloc(device, (size_t)flood_work_planes(flood->scheme) * (size_t)b->layout->size, sizeof(real));
    fitted->faces = flood->args.forcing.faces;
    fitted->face_flow = flood->args.forcing.face_flow;
    TRY(list_rim(b));
    return device_status(device);
}
