#include "grid/gmsh_text.h"

#include "core/text.h"

#include <stdlib.h>

enum { TYPE_LINE = 1, TYPE_TRIANGLE = 2, TYPE_POINT = 15, MOST_ITEMS = 20000000 };

typedef struct {
    int64_t entity, physical;
} Curve;

typedef struct {
    Context *ctx;
    Place place;
    char *rest;
    const char *cursor, *section; /* the former within the line */
    bool has_blocks;              /* version 4.1 */
    LIST_OF(Curve) curves;
    GmshText *content;
} Scanner;

/* The next one that is not empty, or NULL. */
static char *take_line(Scanner *s)
{
    char *line = NULL;
    while ((line = text_next_line(&s->rest))) {
        s->place.line++;
        if (*(line = text_trim(line)))
            break;
    }
    return line;
}

static Status next_line(Scanner *s)
{
    s->cursor = take_line(s);
    return s->cursor && s->cursor[0] != '$'
               ? RHEI_OK
               : REJECT(s->ctx, s->place, "%.30s ends before all that it has announced; the file may be cut short",
                        s->section);
}

static Status scan_real(Scanner *s, double *number)
{
    s->cursor += strspn(s->cursor, " \t");
    const char *end = text_scan_number(s->cursor, number);
    if (!end || (*end && !text_is_blank(*end)) || !(fabs(*number) < 1e100))
        return REJECT(s->ctx, s->place, "%.30s needs a number here, not \"%.30s\"", s->section, s->cursor);
    s->cursor = end;
    return RHEI_OK;
}

static Status scan_integers(Scanner *s, int64_t count, int64_t *integers)
{
    for (int64_t k = 0; k < count; k++) {
        double number = 0;
        TRY(scan_real(s, &number));
        if (number != floor(number) || fabs(number) > 1e15)
            return REJECT(s->ctx, s->place, "%.30s needs a whole number here, not %g", s->section, number);
        integers[k] = (int64_t)number;
    }
    return RHEI_OK;
}

static Status scan_heading(Scanner *s, int64_t count, int64_t *integers)
{
    TRY(next_line(s));
    return scan_integers(s, count, integers);
}

static Status skip_numbers(Scanner *s, int64_t count)
{
    double number = 0;
    for (int64_t k = 0; k < count; k++)
        TRY(scan_real(s, &number));
    return RHEI_OK;
}

/* A count of tags, and the tags. Leaves the first, or 0. */
static Status scan_tags(Scanner *s, int64_t *first)
{
    int64_t count = 0;
    *first = 0;
    TRY(scan_integers(s, 1, &count));
    TRY(scan_integers(s, count > 0, first));
    *first = llabs(*first); /* a sign only gives the direction */
    return skip_numbers(s, count - 1);
}

Status gmsh_refuse_binary(Context *ctx, const char *path, const char *start)
{
    static const char header[] = "$MeshFormat";
    if (strncmp(start, header, strlen(header)) != 0)
        return RHEI_OK;
    const char *version = start + strlen(header) + strspn(start + strlen(header), " \r\n"),
               *kind = version + strcspn(version, " ");
    return strncmp(kind, " 1 ", 3) != 0
               ? RHEI_OK
               : REJECT(ctx, ((Place){path, 2}),
                        "this mesh is binary; save it from Gmsh as ASCII, in version 2.2 or 4.1");
}

static Status scan_format(Scanner *s)
{
    double version = 0;
    TRY(next_line(s));
    TRY(scan_real(s, &version));
    s->has_blocks = version == 4.1;
    return s->has_blocks || (version >= 2 && version <= 2.2)
               ? RHEI_OK
               : REJECT(s->ctx, s->place,
                        "the mesh has format %g, which is not supported; save it from Gmsh in version 2.2 or 4.1",
                        version);
}

static Status scan_names(Scanner *s)
{
    int64_t count = 0, head[2];
    TRY(scan_heading(s, 1, &count));
    for (int64_t k = 0; k < count; k++) {
        TRY(scan_heading(s, 2, head));
        const char *name = s->cursor + strspn(s->cursor, " \t\"");
        if (head[0] != 1)
            continue;
        RimName *added = LIST_ADD(s->ctx, s->content->names);
        NEED(added && (added->name = context_copy(s->ctx, name, strcspn(name, "\""))));
        added->tag = head[1];
    }
    return RHEI_OK;
}

static Status scan_entities(Scanner *s)
{
    enum { BOX = 6 };
    int64_t counts[2]; /* of points and curves */
    TRY(scan_heading(s, 2, counts));
    for (int64_t k = 0; k < counts[0]; k++)
        TRY(next_line(s));
    for (int64_t k = 0; k < counts[1]; k++) {
        Curve *curve = LIST_ADD(s->ctx, s->curves);
        NEED(curve);
        TRY(scan_heading(s, 1, &curve->entity));
        TRY(skip_numbers(s, BOX));
        TRY(scan_tags(s, &curve->physical));
    }
    return RHEI_OK;
}

static Status scan_position(Scanner *s, GmshNode *node)
{
    node->line = s->place.line;
    for (int axis = 0; axis < 3; axis++)
        TRY(scan_real(s, &node->at[axis]));
    return RHEI_OK;
}

/* In a block, all numbers come before all positions. */
static Status scan_node_run(Scanner *s, int64_t count)
{
    const size_t first = s->content->nodes.count;
    for (int64_t k = 0; k < count; k++) {
        if (s->content->nodes.count == MOST_ITEMS)
            return REJECT(s->ctx, s->place, "a mesh may have at most %d nodes", MOST_ITEMS);
        GmshNode *node = LIST_ADD(s->ctx, s->content->nodes);
        NEED(node);
        TRY(scan_heading(s, 1, &node->id));
        if (!s->has_blocks)
            TRY(scan_position(s, node));
    }
    for (size_t k = first; s->has_blocks && k < s->content->nodes.count; k++) {
        TRY(next_line(s));
        TRY(scan_position(s, &s->content->nodes.items[k]));
    }
    return RHEI_OK;
}

static Status scan_nodes(Scanner *s)
{
    int64_t count = 0, block[4];
    TRY(scan_heading(s, 1, &count));
    if (!s->has_blocks)
        return scan_node_run(s, count);
    for (int64_t k = 0; k < count; k++) {
        TRY(scan_heading(s, 4, block));
        TRY(scan_node_run(s, block[3]));
    }
    return RHEI_OK;
}

static Status reject_type(const Scanner *s, int64_t type)
{
    const bool is_curved = type == 8 || type == 9 || type == 21 || type == 26;
    return REJECT(s->ctx, s->place, "elements of type %lld are not supported: %s", (long long)type,
                  is_curved   ? "they are of a higher order; mesh with -order 1"
                  : type == 3 ? "they are quadrangles; mesh without Recombine"
                              : "only lines and triangles of first order are");
}

/* Its nodes follow on the line. */
static Status add_element(Scanner *s, int64_t id, int64_t type, int64_t physical)
{
    if (type == TYPE_POINT)
        return RHEI_OK;
    if (type != TYPE_LINE && type != TYPE_TRIANGLE)
        return reject_type(s, type);
    if (s->content->triangles.count == MOST_TRIANGLES || s->content->lines.count == MOST_TRIANGLES)
        return REJECT(s->ctx, s->place, "a mesh may have at most %d triangles, and as many lines", MOST_TRIANGLES);
    GmshElement *element =
        type == TYPE_LINE ? LIST_ADD(s->ctx, s->content->lines) : LIST_ADD(s->ctx, s->content->triangles);
    NEED(element);
    *element = (GmshElement){id, .physical = physical, .line = s->place.line};
    return scan_integers(s, type + 1, element->nodes);
}

static Status scan_element_block(Scanner *s)
{
    int64_t block[4], physical = 0, id = 0; /* dimension, entity, type and count */
    TRY(scan_heading(s, 4, block));
    for (size_t k = 0; block[0] == 1 && k < s->curves.count; k++)
        physical = s->curves.items[k].entity == block[1] ? s->curves.items[k].physical : physical;
    for (int64_t k = 0; k < block[3]; k++) {
        TRY(scan_heading(s, 1, &id));
        TRY(add_element(s, id, block[2], physical));
    }
    return RHEI_OK;
}

static Status scan_single_element(Scanner *s)
{
    int64_t head[2], physical = 0;
    TRY(scan_heading(s, 2, head));
    TRY(scan_tags(s, &physical));
    return add_element(s, head[0], head[1], physical);
}

static Status scan_elements(Scanner *s)
{
    int64_t count = 0;
    TRY(scan_heading(s, 1, &count));
    for (int64_t k = 0; k < count; k++)
        TRY(s->has_blocks ? scan_element_block(s) : scan_single_element(s));
    return RHEI_OK;
}

/* What is left of a section, and any unknown one, is passed over. */
Status gmsh_scan(Context *ctx, const char *path, char *text, GmshText *content)
{
    static const struct {
        const char *name;
        Status (*scan)(Scanner *);
    } sections[] = {{"$MeshFormat", scan_format},
                    {"$PhysicalNames", scan_names},
                    {"$Entities", scan_entities},
                    {"$Nodes", scan_nodes},
                    {"$Elements", scan_elements}};
    TRY(gmsh_refuse_binary(ctx, path, text));
    Scanner s = {ctx, {path, 0}, text, .content = content};
    for (bool has_format = false; (s.section = take_line(&s));) {
        has_format |= strcmp(s.section, sections[0].name) == 0;
        for (size_t k = 0; has_format && k < COUNT_OF(sections); k++)
            if (strcmp(s.section, sections[k].name) == 0)
                TRY(sections[k].scan(&s));
        if (has_format && content->triangles.count > 0 && content->nodes.count > 0)
            return RHEI_OK;
    }
    return REJECT(ctx, ((Place){path, 0}), "%s",
                  content->nodes.count > 0
                      ? "the mesh has no triangles; in Gmsh, mesh in 2D and give the surface a physical group"
                      : "this format is not supported: a mesh must be Gmsh's, with $MeshFormat and $Nodes, in version "
                        "2.2 or 4.1");
}
