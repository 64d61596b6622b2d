/* What has been built in an aquifer, or is measured there: wells, rivers, drains, walls and sections. */
#include "grid/staircase.h"
#include "models/groundwater/aquifer.h"

static Status read_well(Aquifer *a, const Section *section)
{
    Ports *ports = &a->ports;
    const Grid *grid = a->domain.grid;
    TRY(ports_begin(ports, (PortGroup){DIFFUSION_WELL,
                                       {section_value(section, "rate"), section_value(section, "radius"),
                                        section_value(section, "least_thickness")},
                                       .is_rate = true,
                                       .section = section}));
    TRY(ports_add_point(ports));
    PortGroup *group = ports_last(ports);
    for (size_t k = group->first;
         (grid->is_line || grid->nodes || grid->axisymmetric) && k < group->first + group->count; k++)
        ports->list.items[k].detail[0] = -1;
    TRY(ports_add_channel(ports, group, "rate", a->discharge_unit, -1, false));
    return ports_add_channel(ports, group, "head", "m", 1, true);
}

/* A drain is a river whose bed lies at its level. */
static Status read_bed(Aquifer *a, const Section *section)
{
    const Value *level = section_value(section, "level"), *bottom = section_value(section, "bottom");
    TRY(ports_begin(&a->ports, (PortGroup){DIFFUSION_RIVER,
                                           {level, section_value(section, "leakance"), bottom ? bottom : level},
                                           .section = section}));
    TRY(ports_add_region(&a->ports));
    return ports_add_channel(&a->ports, ports_last(&a->ports), "discharge", a->discharge_unit, -1, false);
}

static Status take_section_face(void *user, const Stair *stair)
{
    const CellIndex cell = stair->cell;
    const Side side = stair->side;
    Aquifer *a = user;
    const Port port = {cell.i, cell.j, .side = side, .area = mesh_area(&a->domain.host_mesh, (int)side, cell.i, cell.j),
                       .detail = {side_is_ahead(side) ? stair->sign : -stair->sign}};
    const Point middle = {(double)cell.i + 0.5 + 0.5 * link_di((int)side),
                          (double)cell.j + 0.5 + 0.5 * link_dj((int)side)};
    return ports_add(&a->ports, port, grid_clamp(a->domain.grid, middle));
}

static Status read_section(Aquifer *a, const Section *section)
{
    TRY(ports_begin(&a->ports, (PortGroup){DIFFUSION_SECTION, .only_measures = true, .section = section}));
    Crew alone = crew_of(a->domain.ctx, NULL);
    TRY(staircase_walk(&alone, a->domain.grid, section, take_section_face, a));
    return ports_add_channel(&a->ports, ports_last(&a->ports), "discharge", a->discharge_unit, 1, false);
}

typedef struct {
    const Domain *domain;
    double *along_x, *along_y; /* packed: of the faces behind each cell */
    const double *thickness;   /* packed, where the conductances have it in them; otherwise NULL */
    double resistance;
} Walls;

static Status take_wall_face(void *user, const Stair *stair)
{
    const CellIndex cell = stair->cell;
    const Side side = stair->side;
    const Walls *walls = user;
    const int64_t index = cell.j * walls->domain->grid->layout.nx + cell.i;
    const double area = mesh_area(&walls->domain->host_mesh, (int)side, cell.i, cell.j) *
                        (walls->thickness ? walls->thickness[index] : 1);
    if (!side_is_ahead(side)) /* otherwise there is no active cell beyond */
        (side_is_x(side) ? walls->along_x : walls->along_y)[index] = walls->resistance / area;
    return RHEI_OK;
}

static Status find_confined_thickness(Aquifer *a, const Section *wall, double *thickness)
{
    Domain *domain = &a->domain;
    const Value *top = case_value(domain->input, "aquifer", "top");
    if (!top && case_value(domain->input, "aquifer", "transmissivity"))
        return REJECT(domain->ctx, wall->place,
                      "%s leaks over the aquifer's thickness, so [aquifer] needs top and base", wall->label);
    if (top)
        TRY(sample_field(&domain->sampling, top, thickness));
    TRY(sample_field(&domain->sampling, case_value(domain->input, "aquifer", "base"), domain->scratch));
    for (int64_t k = 0; k < grid_cell_count(domain->grid); k++)
        thickness[k] = top ? thickness[k] - domain->scratch[k] : 1;
    return RHEI_OK;
}

static Status read_walls(Aquifer *a, Anchors *anchors)
{
    Domain *domain = &a->domain;
    const size_t cells = (size_t)grid_cell_count(domain->grid);
    double *memory = context_alloc(domain->ctx, cells, 3 * sizeof *memory), *thickness = memory + 2 * cells;
    NEED(memory);
    Walls walls = {domain, memory, memory + cells};
    FOR_EACH_SECTION (section, domain->input, "wall") {
        const Value *resistance = section_value(section, "resistance");
        if (resistance && !a->d.unconfined && !walls.thickness) {
            TRY(find_confined_thickness(a, section, thickness));
            walls.thickness = thickness;
        }
        walls.resistance = resistance ? resistance->numbers[0] : HUGE_VAL;
        Crew alone = crew_of(domain->ctx, NULL);
        (void)staircase_walk(&alone, domain->grid, section, take_wall_face, &walls);
    }
    anchors->wall_x = walls.along_x;
    anchors->wall_y = walls.along_y;
    a->d.wall_x = field_create(domain->device, &domain->grid->layout, walls.along_x);
    a->d.wall_y = field_create(domain->device, &domain->grid->layout, walls.along_y);
    return RHEI_OK;
}

Status aquifer_read_works(Aquifer *a, Anchors *anchors)
{
    static const struct {
        const char *kind;
        Status (*read)(Aquifer *, const Section *);
    } works[] = {{"well", read_well}, {"river", read_bed}, {"drain", read_bed}, {"section", read_section}};
    for (size_t k = 0; k < COUNT_OF(works); k++)
        FOR_EACH_SECTION (section, a->domain.input, works[k].kind)
            (void)works[k].read(a, section);
    return case_count(a->domain.input, "wall") ? read_walls(a, anchors) : RHEI_OK;
}
