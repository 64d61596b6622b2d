#include "linear/matrix.h"

void vector_clear(Device *device, const Layout *layout, double *vector)
{
    launch_field_fill(device, extent_of(layout), &(FieldFillArgs){*layout, vector, NULL, 0});
}

void vector_wrap(Device *device, const Stencil *a, double *vector, bool clears)
{
    const Extent sides = {a->layout.nx > a->layout.ny ? a->layout.nx : a->layout.ny, SIDE_COUNT};
    if (stencil_wraps(a))
        launch_halo_wrap(device, sides, &(HaloArgs){a->layout, a->wrap, vector, clears});
}

Conductances conductances_create(Device *device, Layout layout, MatrixShape shape)
{
    const int64_t folded = shape.folds && layout.ny > FOLDED_ROWS ? layout.ny - FOLDED_ROWS : 0;
    const Layout stored = layout_make(layout.nx, layout.ny - folded);
    double *west = vector_create(device, &stored), *south = vector_create(device, &stored);
    if (!west || !south)
        return (Conductances){.a.layout = layout};
    const bool apart = shape.unsymmetric || shape.corners || shape.wrap.x || shape.wrap.y;
    Conductances g = {.a = {layout, west, apart ? vector_create(device, &stored) : west + 1, south,
                            apart ? vector_create(device, &stored) : south + layout.stride, .wrap = shape.wrap,
                            .folded = folded, .is_even = folded && shape.is_even}};
    g.a.diagonal = vector_create(device, &stored);
    g.a.corners =
        shape.corners ? device_alloc(device, (size_t)layout.size, (LINK_COUNT - SIDE_COUNT) * sizeof(double)) : NULL;
    g.anchor_x = shape.anchored ? vector_create(device, &stored) : NULL;
    g.anchor_y = shape.anchored ? vector_create(device, &stored) : NULL;
    g.leak = shape.leaky ? vector_create(device, &stored) : NULL;
    return g;
}

static Tridiagonal tridiagonal_create(Device *device, int64_t elements)
{
    const size_t size = (size_t)elements;
    return (Tridiagonal){.lower = device_alloc(device, size, sizeof(double)),
                         .diagonal = device_alloc(device, size, sizeof(double)),
                         .upper = device_alloc(device, size, sizeof(double)),
                         .x = device_alloc(device, size, sizeof(double))};
}

Tridiagonal lines_create(Device *device, const Layout *layout)
{
    return tridiagonal_create(device, (layout->nx + 1) * (layout->ny + 1) / 2);
}

static void correct_lines(Device *device, const LineArgs *args)
{
    const bool columns = args->lines.interleaved;
    const Extent elements =
        columns ? (Extent){args->lines.count, args->lines.length} : (Extent){args->lines.length, args->lines.count};
    (columns ? launch_columns_gather : launch_rows_gather)(device, elements, args);
    launch_tridiagonal_solve(device, (Extent){args->lines.count, 1}, &args->lines);
    (columns ? launch_columns_correct : launch_rows_correct)(device, elements, args);
}

void lines_relax(Device *device, Tridiagonal room, const StencilArgs *system, bool singular, bool backward)
{
    for (int turn = 0; turn < 4; turn++) {
        const LineArgs args = lines_of_turn((LineArgs){*system, room, 0, singular ? 1 + 1e-12 : 1}, backward, turn);
        vector_wrap(device, &system->a, system->x, false);
        correct_lines(device, &args);
    }
    vector_wrap(device, &system->a, system->x, true);
}

void lines_solve(Device *device, Tridiagonal room, const StencilArgs *system, bool backward)
{
    for (int turn = 0; turn < 4; turn++) {
        const LineArgs args = lines_of_turn((LineArgs){*system, room, 0, 1}, backward, turn);
        if (device_info(device)->is_host)
            launch_line_solve(device, (Extent){args.lines.count, 1}, &args);
        else
            correct_lines(device, &args);
    }
}

DirectArgs direct_create(Device *device, const Stencil *a)
{
    const int64_t cells = a->layout.nx * a->layout.ny;
    DirectArgs room = {*a, tridiagonal_create(device, cells)};
    if (a->wrap.x || a->wrap.y)
        room.unit = tridiagonal_create(device, cells);
    return room;
}

void direct_solve(Device *device, DirectArgs room, bool columns, const double *b, double *x)
{
    const Layout *layout = &room.a.layout;
    room.b = b;
    room.x = x;
    room.periodic = columns ? room.a.wrap.y : room.a.wrap.x;
    room.lines.interleaved = room.unit.interleaved = columns;
    room.lines.length = room.unit.length = columns ? layout->ny : layout->nx;
    room.lines.count = room.unit.count = columns ? layout->nx : layout->ny;
    launch_direct_load(device, extent_of(layout), &room);
    launch_tridiagonal_solve(device, (Extent){room.lines.count, 1}, &room.lines);
    if (room.periodic)
        launch_tridiagonal_solve(device, (Extent){room.unit.count, 1}, &room.unit);
    launch_direct_store(device, extent_of(layout), &room);
}
