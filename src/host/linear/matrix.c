#include "linear/matrix.h"

void vector_clear(Device *device, const Layout *layout, double *vector)
{
    launch_field_fill(device, extent_of(layout), &(FieldFillArgs){*layout, vector, NULL, 0});
}

Conductances conductances_create(Device *device, Layout layout, bool anchored, bool leaky)
{
    double *west = vector_create(device, &layout), *south = vector_create(device, &layout);
    if (!west || !south)
        return (Conductances){.a.layout = layout};
    return (Conductances){{layout, west, west + 1, south, south + layout.stride, vector_create(device, &layout)},
                          anchored ? vector_create(device, &layout) : NULL,
                          anchored ? vector_create(device, &layout) : NULL,
                          leaky ? vector_create(device, &layout) : NULL};
}

Tridiagonal lines_create(Device *device, const Layout *layout)
{
    const size_t size = (size_t)((layout->nx + 1) * (layout->ny + 1) / 2);
    return (Tridiagonal){.lower = device_alloc(device, size, sizeof(double)),
                         .diagonal = device_alloc(device, size, sizeof(double)),
                         .upper = device_alloc(device, size, sizeof(double)),
                         .x = device_alloc(device, size, sizeof(double))};
}

void lines_relax(Device *device, Tridiagonal room, const StencilArgs *system, bool singular, bool backward)
{
    const Layout *layout = &system->a.layout;
    for (int turn = 0; turn < 4; turn++) {
        const int pass = backward ? 3 - turn : turn;
        LineArgs args = {*system, room, pass % 2, singular ? 1 + 1e-12 : 1};
        const bool columns = args.lines.interleaved = pass >= 2;
        args.lines.length = columns ? layout->ny : layout->nx;
        args.lines.count = ((columns ? layout->nx : layout->ny) + 1 - args.parity) / 2;
        const Extent elements =
            columns ? (Extent){args.lines.count, args.lines.length} : (Extent){args.lines.length, args.lines.count};
        launch_line_gather(device, elements, &args);
        launch_tridiagonal_solve(device, (Extent){args.lines.count, 1}, &args.lines);
        launch_line_correct(device, elements, &args);
    }
}
