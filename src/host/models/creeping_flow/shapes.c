/* From [geometry] to a mesh. */
#include "core/text.h"
#include "grid/gmsh.h"
#include "grid/mesher.h"
#include "models/creeping_flow/creep.h"

static Status refuse_keys(Context *ctx, const Section *section, const char *const *keys, const char *reason)
{
    for (; *keys; keys++)
        if (section_given(section, *keys))
            return REJECT(ctx, section_given(section, *keys)->place, "%s %s", *keys, reason);
    return RHEI_OK;
}

static Status read_fence(Context *ctx, const Section *fence, Preset *s)
{
    const double angle = section_value(fence, "angle")->numbers[0] * M_PI / 180,
                 foot = section_number_or(fence, "position", 5 * s->unit);
    const double width = section_number_or(fence, "thickness", 0.01 * s->unit),
                 top = section_number_or(fence, "top", width);
    const Point tip = {foot + s->unit * cos(angle) + 0.5 * (width - top), s->unit * sin(angle)};
    s->feet[0] = (Point){foot, 0};
    s->feet[1] = (Point){foot + width, 0};
    s->tips[0] = tip;
    s->tips[1] = (Point){tip.x + top, tip.y};
    if (tip.y >= s->height * (1 - 1e-6))
        return REJECT(ctx, fence->place, "the fence touches the far wall: its tip is at y = %g, and the roof at %g",
                      tip.y, s->height);
    const double first = fmin(foot, tip.x), last = fmax(foot + width, tip.x + top);
    if (first <= s->start || last >= s->end)
        return REJECT(ctx, fence->place, "the fence reaches an end: it spans x = %g to %g, and the floor %g to %g",
                      first, last, s->start, s->end);
    return RHEI_OK;
}

Status shape_read(Context *ctx, const Case *input, Preset *shape)
{
    const Section *geometry = case_section(input, "geometry"), *fence = case_section(input, "fence"),
                  *mesh = case_section(input, "mesh");
    const Value *kind = NULL;
    TRY(section_one_of(ctx, geometry, (const char *const[]){"shape", "mesh", NULL}, true, &kind));
    const double unit = case_number(input, "fence", "length");
    *shape = (Preset){(ShapeKind)kind->choice,
                      fence->source != NULL,
                      case_number(input, "geometry", "start"),
                      section_number_or(geometry, "length", 20 * unit),
                      section_number_or(geometry, "height", 10 * unit),
                      unit};
    if (kind->path)
        shape->kind = SHAPE_FILE;
    if (shape->kind != SHAPE_POLYGON)
        TRY(refuse_keys(ctx, geometry, (const char *const[]){"points", "names", NULL}, "goes with shape = polygon"));
    if (shape->kind == SHAPE_FILE)
        TRY(refuse_keys(ctx, mesh, (const char *const[]){"fineness", "size", "corners", "near", "near_size", NULL},
                        "cannot change a mesh from a file"));
    else
        TRY(refuse_keys(ctx, geometry, (const char *const[]){"mesh_unit", NULL}, "goes with a mesh from a file"));
    if (shape->kind >= SHAPE_POLYGON && shape->has_fence)
        return REJECT(ctx, fence->place,
                      "a fence stands in a tunnel or a channel; in any other shape, make it part of the outline");
    if (shape->kind >= SHAPE_POLYGON)
        return refuse_keys(ctx, geometry, (const char *const[]){"length", "height", "start", NULL},
                           "goes with a tunnel or a channel");
    if (shape->end <= shape->start)
        return REJECT(ctx, geometry->place, "the outlet at length = %g must lie beyond start = %g", shape->end,
                      shape->start);
    return shape->has_fence ? read_fence(ctx, fence, shape) : RHEI_OK;
}

static Status add_vertices(Context *ctx, Polygon *polygon, const Vertex *vertices, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        Vertex *added = LIST_ADD(ctx, polygon->vertices);
        NEED(added);
        *added = vertices[k];
    }
    return RHEI_OK;
}

static Status add_line(Context *ctx, Polygon *polygon, FineLine line)
{
    FineLine *added = LIST_ADD(ctx, polygon->lines);
    NEED(added);
    *added = line;
    return RHEI_OK;
}

/* The stress is singular at the tips, and each foot has a row of eddies. */
static Status add_fence(Context *ctx, const Section *sizes, const Preset *s, Polygon *polygon)
{
    const Value *corners = section_value(sizes, "corners");
    if (corners && corners->count > 1)
        return REJECT(ctx, corners->place, "with a fence, corners is one size: that at its feet");
    const double near_size = section_number_or(sizes, "near_size", 0.1 * s->unit);
    const double at_foot = section_number_or(sizes, "corners", 1e-3 * s->unit), at_tip = 1e-4 * s->unit;
    const bool is_ridge = s->tips[0].x == s->tips[1].x;
    const Vertex front[] = {{s->feet[0], RIM_FRONT, at_foot}, {s->tips[0], RIM_TIP, at_tip}},
                 back[] = {{s->tips[1], RIM_BACK, at_tip}, {s->feet[1], RIM_FLOOR, at_foot}};
    TRY(add_vertices(ctx, polygon, front, is_ridge ? 1 : 2));
    TRY(add_vertices(ctx, polygon, back, 2));
    const Point way[] = {{s->feet[0].x - 2 * s->unit, 0}, s->feet[0], s->tips[0], s->tips[1], s->feet[1],
                         {s->feet[1].x + 3 * s->unit, 0}};
    for (size_t k = 0; k + 1 < COUNT_OF(way); k++)
        if (point_distance(way[k], way[k + 1]) > 0)
            TRY(add_line(ctx, polygon, (FineLine){way[k], way[k + 1], near_size}));
    return RHEI_OK;
}

/* The tunnel is that of Pazis (2000). */
static Status outline_preset(Context *ctx, const Section *sizes, const Preset *s, Polygon *polygon, Triangulation *mesh)
{
    static const char *const names[PRESET_RIMS] = {"inlet", "outlet", "floor", "roof", "flare", "front", "tip", "back"};
    for (PresetRim k = 0; k < PRESET_RIMS; k++) {
        NEED(LIST_ADD(ctx, mesh->names));
        mesh->names.items[k].name = names[k];
    }
    const bool is_flared = s->kind == SHAPE_TUNNEL;
    const double h = s->height, radius = is_flared ? 0.01 * s->unit : 0, mouth = s->start - s->unit, lip = 3 * s->unit;
    const Vertex far[] = {{{s->end, 0}, RIM_OUTLET},
                          {{s->end, h}, RIM_ROOF},
                          {{s->start, h}, is_flared ? RIM_FLARE : RIM_INLET, radius},
                          {{mouth, h + lip}, RIM_FLARE},
                          {{mouth, h}, RIM_INLET, radius},
                          {{mouth, 0}, RIM_FLARE, radius},
                          {{mouth, -lip}, RIM_FLARE}};
    polygon->far_size = section_number_or(sizes, "size", h / 4);
    TRY(add_vertices(ctx, polygon, &(Vertex){{s->start, 0}, RIM_FLOOR, radius}, 1));
    if (s->has_fence)
        TRY(add_fence(ctx, sizes, s, polygon));
    return add_vertices(ctx, polygon, far, is_flared ? COUNT_OF(far) : 3);
}

static Status find_name(Context *ctx, Triangulation *mesh, const char *name, int32_t *rim)
{
    for (*rim = 0; *rim < (int32_t)mesh->names.count; ++*rim)
        if (text_equal(mesh->names.items[*rim].name, name))
            return RHEI_OK;
    NEED(LIST_ADD(ctx, mesh->names));
    mesh->names.items[*rim].name = name;
    return RHEI_OK;
}

static Status name_edges(Context *ctx, const Value *names, Polygon *polygon, Triangulation *mesh)
{
    if (!names)
        return find_name(ctx, mesh, "wall", &(int32_t){0});
    char *rest = context_copy(ctx, names->text, strlen(names->text));
    NEED(rest);
    size_t count = 0;
    for (; rest && count < polygon->vertices.count; count++) {
        const char *name = text_next_item(&rest, ',');
        if (!name[0])
            return REJECT(ctx, names->place, "edge %zu has no name", count + 1);
        TRY(find_name(ctx, mesh, name, &polygon->vertices.items[count].rim));
    }
    return !rest && count == polygon->vertices.count
               ? RHEI_OK
               : REJECT(ctx, names->place, "names needs one name for each of the polygon's %zu edges",
                        polygon->vertices.count);
}

/* Sharp vertices, and those at which the condition changes. */
static Status grade_corners(Context *ctx, const Value *corners, Polygon *polygon)
{
    const size_t count = polygon->vertices.count;
    Vertex *v = polygon->vertices.items;
    if (corners && corners->count != 1 && corners->count != count)
        return REJECT(ctx, corners->place, "corners needs one size, or one for each of the %zu vertices", count);
    for (size_t k = 0; k < count; k++) {
        const bool is_special =
            fabs(polygon_angle(polygon, k) - M_PI) > M_PI / 6 || v[k].rim != v[(k + count - 1) % count].rim;
        v[k].radius = corners && corners->count > 1 ? corners->numbers[k]
                      : !is_special                 ? 0
                      : corners                     ? corners->numbers[0]
                                                    : polygon->far_size / 100;
    }
    return RHEI_OK;
}

/* A last vertex may repeat the first, as GIS programs have it. */
static Status outline_polygon(Context *ctx, const Case *input, Polygon *polygon, Triangulation *mesh)
{
    const Value *points = case_value(input, "geometry", "points");
    if (!points || points->count % 2)
        return REJECT(ctx, points ? points->place : polygon->place,
                      "a polygon needs points, with both x and y of each vertex");
    const Point *at = (const Point *)points->numbers;
    const size_t given = points->count / 2, count = given - (given > 3 && point_distance(at[0], at[given - 1]) == 0);
    for (size_t k = 0; k < count; k++)
        TRY(add_vertices(ctx, polygon, &(Vertex){at[k]}, 1));
    const Box box = box_around(at, (int64_t)count);
    polygon->place = points->place;
    polygon->far_size = section_number_or(case_section(input, "mesh"), "size",
                                          fmin(box.high.x - box.low.x, box.high.y - box.low.y) / 4);
    TRY(name_edges(ctx, case_value(input, "geometry", "names"), polygon, mesh));
    return grade_corners(ctx, case_value(input, "mesh", "corners"), polygon);
}

static Status make_mesh(Context *ctx, const Case *input, const Preset *shape, Triangulation *mesh)
{
    const Section *sizes = case_section(input, "mesh");
    Polygon polygon = {.fineness = case_number(input, "mesh", "fineness"),
                       .place = case_section(input, "geometry")->place};
    TRY(shape->kind == SHAPE_POLYGON ? outline_polygon(ctx, input, &polygon, mesh)
                                     : outline_preset(ctx, sizes, shape, &polygon, mesh));
    const Value *near = section_value(sizes, "near");
    if (near && near->count % 4)
        return REJECT(ctx, near->place, "near needs four numbers for each line");
    for (const double *n = near ? near->numbers : NULL; near && n < near->numbers + near->count; n += 4)
        TRY(add_line(ctx, &polygon,
                     (FineLine){{n[0], n[1]},
                                {n[2], n[3]},
                                section_number_or(sizes, "near_size",
                                                  0.1 * (shape->has_fence ? shape->unit : polygon.far_size))}));
    TRY(polygon_check(ctx, &polygon));
    return mesh_polygon(ctx, &polygon, mesh);
}

Status creep_lay_out(Context *ctx, const Case *input, Grid *grid)
{
    Preset shape;
    Triangulation *mesh = context_alloc(ctx, 1, sizeof *mesh);
    NEED(mesh);
    TRY(shape_read(ctx, input, &shape));
    const Value *file = case_value(input, "geometry", "mesh");
    TRY(file ? gmsh_read(ctx, file->path, file->place, case_number(input, "geometry", "mesh_unit"), mesh)
             : make_mesh(ctx, input, &shape, mesh));
    grid_of_triangles(mesh, grid);
    grid->user_metres = case_value(input, "fluid", "viscosity") != NULL;
    return RHEI_OK;
}
