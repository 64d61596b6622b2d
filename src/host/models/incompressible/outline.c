/* Which cells are fluid, and the faces around them. */
#include "grid/spread.h"
#include "models/incompressible/vessel.h"

#include <stdlib.h>

static int32_t *mark_beyond(const Vessel *v, BorderFace face)
{
    return &v->marks[layout_neighbour(&v->cells, layout_cell(&v->cells, face.i, face.j), face.side)];
}

Ghost *border_beyond(const Vessel *v, BorderFace face) { return &v->borders.items[*mark_beyond(v, face)]; }

double border_area(const Vessel *v, BorderFace face)
{
    const Ruler *y = &v->rulers[1];
    return side_is_x(face.side)
               ? vessel_radius(v, y->centre[face.j]) * y->size[face.j]
               : vessel_radius(v, y->face[face.j + side_is_ahead(face.side)]) * v->rulers[0].size[face.i];
}

/* ---- Blocks ---- */

static bool spans(const Value *range, double position)
{
    return !range || (position >= fmin(range->numbers[0], range->numbers[1]) &&
                      position < fmax(range->numbers[0], range->numbers[1]));
}

/* `owners` gets the patch of each cell that it covers. */
static Status cover(Vessel *v, int patch, double *area, int *owners)
{
    const Section *section = v->patches.items[patch].section;
    const Value *x = section_value(section, "x"), *y = section_value(section, "y"),
                *shape = section_value(section, "area");
    if (shape)
        TRY(sample_raw(&(Sampling){v->ctx, v->grid}, shape, area));
    bool any = false;
    for (int64_t j = 0, k = 0; j < v->cells.ny; j++) {
        for (int64_t i = 0; i < v->cells.nx; i++, k++) {
            if (spans(y, v->rulers[1].centre[j]) && spans(x, v->rulers[0].centre[i]) && (!shape || area[k] > 0)) {
                owners[k] = patch;
                any = true;
            }
        }
    }
    return any ? RHEI_OK
               : REJECT(v->ctx, section->place, "%s covers the centre of no cell; move it, or refine the grid",
                        section->label);
}

static Status place_blocks(Vessel *v, int *owners)
{
    const size_t cells = (size_t)grid_cell_count(v->grid);
    if (case_count(v->input, "block") == 0)
        return RHEI_OK;
    double *area = context_alloc(v->ctx, cells, sizeof *area);
    bool *active = context_alloc(v->ctx, cells, sizeof *active);
    NEED(area && active);
    for (int patch = 0; patch < (int)v->patches.count; patch++)
        if (v->patches.items[patch].is_block)
            (void)cover(v, patch, area, owners);
    context_free(v->ctx, area);
    for (size_t k = 0; k < cells; k++)
        active[k] = owners[k] == 0;
    v->grid->active = active;
    return v->ctx->error.status;
}

typedef struct {
    const Grid *grid;
    bool *reached;
} Filling;

static bool claim_fluid(void *user, CellIndex cell, Side entry)
{
    (void)entry;
    const Filling *filling = user;
    if (!grid_is_active(filling->grid, cell.i, cell.j))
        return false;
    bool *reached = &filling->reached[cell.j * filling->grid->layout.nx + cell.i], is_new = !*reached;
    *reached = true;
    return is_new;
}

static Status reject_sealed(const Vessel *v, int64_t first, int64_t other)
{
    char places[2][RHEI_NAME_SIZE];
    grid_describe_cell(v->grid, first % v->cells.nx, first / v->cells.nx, places[0], sizeof places[0]);
    grid_describe_cell(v->grid, other % v->cells.nx, other / v->cells.nx, places[1], sizeof places[1]);
    return REJECT(
        v->ctx, case_next(v->input, "block", NULL)->place,
        "the blocks seal off the fluid at %s from that at %s; open a way between them, or block one of them too",
        places[1], places[0]);
}

static Status check_connected(const Vessel *v)
{
    const int64_t cells = grid_cell_count(v->grid), nx = v->cells.nx;
    Filling filling = {v->grid, context_alloc(v->ctx, (size_t)cells, sizeof(bool))};
    NEED(filling.reached);
    int64_t first = -1;
    for (int64_t k = 0; k < cells; k++) {
        if (!v->grid->active[k] || filling.reached[k])
            continue;
        if (first >= 0)
            return reject_sealed(v, first, k);
        filling.reached[first = k] = true;
        TRY(spread(v->ctx, (CellIndex){k % nx, k / nx}, claim_fluid, &filling));
    }
    context_free(v->ctx, filling.reached);
    return first >= 0 ? RHEI_OK
                      : REJECT(v->ctx, case_next(v->input, "block", NULL)->place, "the blocks leave no fluid");
}

/* ---- Faces ---- */

static Status add_face(Vessel *v, const Segments *segments, const int *owners, BorderFace face)
{
    const CellIndex beyond = cell_beside((CellIndex){face.i, face.j}, face.side);
    if (grid_is_active(v->grid, beyond.i, beyond.j))
        return RHEI_OK;
    size_t patch = 0;
    if (beyond.i >= 0 && beyond.i < v->cells.nx && beyond.j >= 0 && beyond.j < v->cells.ny)
        patch = (size_t)owners[beyond.j * v->cells.nx + beyond.i];
    else
        TRY(segments_find(v->ctx, segments, v->grid, face.side, (Point){(double)face.i + 0.5, (double)face.j + 0.5},
                          &patch));
    face.patch = (int)patch;
    BorderFace *added = LIST_ADD(v->ctx, v->faces);
    NEED(added);
    *added = face;
    return RHEI_OK;
}

static int compare_faces(const void *first, const void *second)
{
    const BorderFace *a = first, *b = second;
    const bool upright = side_is_x(a->side);
    const int64_t differences[] = {a->patch - b->patch, (int)a->side - (int)b->side,
                                   upright ? a->j - b->j : a->i - b->i, upright ? a->i - b->i : a->j - b->j};
    for (size_t k = 0; k < COUNT_OF(differences); k++)
        if (differences[k])
            return differences[k] < 0 ? -1 : 1;
    return 0;
}

static Status find_faces(Vessel *v, const Segments *segments, const int *owners)
{
    for (int64_t k = 0; k < v->cells.size; k++)
        v->marks[k] = CELL_BURIED;
    for (int64_t j = 0; j < v->cells.ny; j++) {
        for (int64_t i = 0; i < v->cells.nx; i++) {
            if (!grid_is_active(v->grid, i, j))
                continue;
            v->marks[layout_cell(&v->cells, i, j)] = CELL_FLUID;
            for (Side side = 0; side < SIDE_COUNT; side++)
                TRY(add_face(v, segments, owners, (BorderFace){i, j, side}));
        }
    }
    qsort(v->faces.items, v->faces.count, sizeof *v->faces.items, compare_faces);
    return RHEI_OK;
}

/* A blocked cell has one Ghost, however many faces it shows. */
static Status give_borders(Vessel *v)
{
    while (v->borders.count <= CELL_BURIED)
        NEED(LIST_ADD(v->ctx, v->borders));
    for (size_t k = 0; k < v->faces.count; k++) {
        const BorderFace face = v->faces.items[k];
        Patch *patch = &v->patches.items[face.patch];
        patch->first = patch->count++ ? patch->first : k;
        v->has_kind[patch->kind] = true;
        if (patch->kind == BORDER_WALL)
            v->marks[layout_cell(&v->cells, face.i, face.j)] = CELL_BY_WALL;
        if (*mark_beyond(v, face) != CELL_BURIED)
            continue;
        if (v->borders.count == INT32_MAX)
            return FAIL(v->ctx, RHEI_BAD_INPUT, "a case may have at most %d boundary cells", INT32_MAX);
        *mark_beyond(v, face) = (int32_t)v->borders.count;
        Ghost *border = LIST_ADD(v->ctx, v->borders);
        NEED(border);
        *border = (Ghost){patch->kind, patch->values[EQ_HEAT] != NULL};
    }
    return RHEI_OK;
}

static void mark_open_cells(Vessel *v)
{
    for (int64_t j = HALO; j < v->cells.ny - HALO; j++) {
        for (int64_t i = 0, columns = 0; i < v->cells.nx; i++) { /* of fluid, in a row */
            bool is_clear = true;
            for (int64_t up = -HALO; up <= HALO; up++)
                is_clear &= v->marks[layout_cell(&v->cells, i, j + up)] <= CELL_FLUID;
            columns = is_clear ? columns + 1 : 0;
            if (columns > HALO + HALO)
                v->marks[layout_cell(&v->cells, i - HALO, j)] = CELL_OPEN;
        }
    }
}

static Status check_patches(const Vessel *v, const Segments *segments)
{
    for (size_t k = 0; k < segments->count; k++) {
        const Patch *patch = &v->patches.items[k];
        const bool is_open =
            patch->kind == BORDER_INLET || patch->kind == BORDER_PRESSURE || patch->kind == BORDER_OUTFLOW;
        if (patch->count == 0 && (k >= SIDE_PATCHES || (is_open && patch->section->name)))
            (void)segment_reject_empty(v->ctx, &segments->items[k], v->grid);
        if (patch->count > 0 && patch->kind == BORDER_OUTFLOW && v->has_kind[BORDER_PRESSURE])
            (void)REJECT(v->ctx, patch->section->place,
                         "an outflow cannot share the flow with a pressure boundary; give %s a pressure too",
                         patch->section->label);
    }
    return v->ctx->error.status;
}

Status outline_create(Vessel *v, const Segments *segments)
{
    int *owners = context_alloc(v->ctx, (size_t)grid_cell_count(v->grid), sizeof *owners);
    NEED(owners && (v->marks = context_alloc(v->ctx, (size_t)v->cells.size, sizeof *v->marks)));
    TRY(place_blocks(v, owners));
    if (v->grid->active)
        TRY(check_connected(v));
    TRY(find_faces(v, segments, owners));
    context_free(v->ctx, owners);
    TRY(give_borders(v));
    TRY(check_patches(v, segments));
    mark_open_cells(v);
    Viscous *f = &v->flow;
    f->marks = device_clone(v->device, v->marks, (size_t)v->cells.size, sizeof *v->marks);
    f->faces = device_clone(v->device, v->faces.items, v->faces.count, sizeof *v->faces.items);
    f->face_count = (int64_t)v->faces.count;
    while (!v->has_kind[BORDER_PRESSURE] && v->marks[f->first_fluid] > CELL_FLUID)
        f->first_fluid++;
    return device_status(v->device);
}
