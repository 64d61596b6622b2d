/* The measures of the control volumes around the points of a grid: of cells or nodes, equal, stretched or fitted,
 * planar or turned about an axis.
 *
 * The weight of a link is the area of its face over the way between its points. On a fitted grid it comes from
 * the Delaunay triangles of the nodes, and one diagonal of each cell has one too.
 */
#ifndef RHEI_KERNELS_MESH_H
#define RHEI_KERNELS_MESH_H

#include "kernels/field.h"

/* Of a grid of rectangles. Entry k is of point k, or of the face behind it; they run from -1 to the count. */
typedef struct {
    const double *centre;
    const double *size, *face; /* with the girth, along a radius */
    const double *weight;      /* face over gap; 0 at the ends, unless they are joined */
    const double *share;       /* of the gap, that lies in cell k */
} Axis;

typedef struct {
    Layout layout;
    Axis x, y;
    Wrap wrap;
    bool on_nodes, upright, axisymmetric, radius_is_x;
    const real *active; /* 1 or 0; NULL for all */
    /* NULL unless the grid is fitted: */
    const real *volume, *node_x, *node_y;
    const real *weights; /* four fields, of the links that lead back */
} Mesh;

KERNEL_FN int64_t mesh_cell(const Mesh *m, int64_t i, int64_t j) { return layout_cell(&m->layout, i, j); }

KERNEL_FN int64_t mesh_beside(const Mesh *m, int link, int64_t i, int64_t j)
{
    return layout_wrapped(&m->layout, m->wrap, i + link_di(link), j + link_dj(link));
}

KERNEL_FN bool mesh_has_link(const Mesh *m, int link) { return link < SIDE_COUNT || m->weights; }
KERNEL_FN bool mesh_is_active(const Mesh *m, int64_t cell) { return !m->active || m->active[cell] != 0; }

/* Whether a side has no point beyond it. */
KERNEL_FN bool mesh_ends(const Mesh *m, int side, int64_t i, int64_t j)
{
    return link_is_outward(&m->layout, side, i, j) && !(side < LINK_SOUTH ? m->wrap.x : m->wrap.y);
}

KERNEL_FN double mesh_volume(const Mesh *m, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(m, i, j);
    const double volume = m->volume ? m->volume[cell] : m->x.size[i] * m->y.size[j];
    return m->active ? m->active[cell] * volume : volume;
}

KERNEL_FN double mesh_x(const Mesh *m, int64_t i, int64_t j)
{
    return m->node_x ? m->node_x[mesh_cell(m, i, j)] : m->upright ? 0 : m->x.centre[i];
}

KERNEL_FN double mesh_y(const Mesh *m, int64_t i, int64_t j)
{
    return m->node_y ? m->node_y[mesh_cell(m, i, j)] : m->upright ? m->x.centre[i] : m->y.centre[j];
}

/* Of a side of a rectangle. */
KERNEL_FN double mesh_area(const Mesh *m, int side, int64_t i, int64_t j)
{
    return side < LINK_SOUTH ? m->x.face[i + link_is_ahead(side)] * m->y.size[j]
                             : m->y.face[j + link_is_ahead(side)] * m->x.size[i];
}

/* 0 unless both ends are active points. */
KERNEL_FN double mesh_weight(const Mesh *m, int link, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(m, i, j);
    const int ahead = link_is_ahead(link);
    double weight = 0;
    if (m->weights)
        weight = m->weights[(link >> 1) * m->layout.size + (ahead ? layout_linked(&m->layout, cell, link) : cell)];
    else if (link < SIDE_COUNT)
        weight = link < LINK_SOUTH ? m->x.weight[i + ahead] * m->y.size[j] : m->y.weight[j + ahead] * m->x.size[i];
    return m->active ? weight * (m->active[cell] * m->active[mesh_beside(m, link, i, j)]) : weight;
}

/* The share of a link that lies in the point's own cell. */
KERNEL_FN double mesh_share(const Mesh *m, int link, int64_t i, int64_t j)
{
    if (m->on_nodes || link >= SIDE_COUNT)
        return 0.5;
    const double *shares = link < LINK_SOUTH ? m->x.share + i : m->y.share + j;
    return link_is_ahead(link) ? 1 - shares[1] : shares[0];
}

/* Of the two parts of a link in series. */
KERNEL_FN double series_conductivity(double own, double other, double share)
{
    const double resistance = share * other + (1 - share) * own;
    return resistance > 0 ? own * other / resistance : 0;
}

KERNEL_FN double mesh_conductance(const Mesh *m, Coefficient k, int link, int64_t i, int64_t j)
{
    const double weight = mesh_weight(m, link, i, j);
    if (!k.cells)
        return weight * k.uniform;
    return weight * series_conductivity(k.cells[mesh_cell(m, i, j)], k.cells[mesh_beside(m, link, i, j)],
                                        mesh_share(m, link, i, j));
}

/* ---- The flux at a point, from the flows out along its links ---- */

/* The mean of two opposite faces; a node on the edge has one. */
KERNEL_FN double rectangle_flux(const Mesh *m, int back, double out_back, double out_ahead, int64_t i, int64_t j)
{
    const double area_back = mesh_area(m, back, i, j), area_ahead = mesh_area(m, back + 1, i, j);
    const double behind = area_back > 0 ? -out_back / area_back : 0, ahead = out_ahead / area_ahead;
    if (m->on_nodes && mesh_ends(m, back, i, j))
        return ahead;
    return m->on_nodes && mesh_ends(m, back + 1, i, j) ? behind : 0.5 * (behind + ahead);
}

/* By least squares, so it is exact for a uniform flux on any grid. */
KERNEL_FN double fitted_flux(const Mesh *m, const double outflow[LINK_COUNT], bool along_y, int64_t i, int64_t j)
{
    double xx = 0, xy = 0, yy = 0, flow_x = 0, flow_y = 0;
    FOR_UNROLLED (link, LINK_COUNT) {
        const double weight = mesh_weight(m, link, i, j),
                     dx = mesh_x(m, i + link_di(link), j + link_dj(link)) - mesh_x(m, i, j),
                     dy = mesh_y(m, i + link_di(link), j + link_dj(link)) - mesh_y(m, i, j);
        xx += weight * dx * dx;
        xy += weight * dx * dy;
        yy += weight * dy * dy;
        flow_x += outflow[link] * dx;
        flow_y += outflow[link] * dy;
    }
    const double determinant = xx * yy - xy * xy;
    return determinant != 0 ? (along_y ? xx * flow_y - xy * flow_x : yy * flow_x - xy * flow_y) / determinant : 0;
}

/* Along x or y of the map. */
KERNEL_FN double mesh_flux(const Mesh *m, const double outflow[LINK_COUNT], bool along_y, int64_t i, int64_t j)
{
    if (m->weights)
        return fitted_flux(m, outflow, along_y, i, j);
    return along_y != m->upright ? rectangle_flux(m, LINK_SOUTH, outflow[LINK_SOUTH], outflow[LINK_NORTH], i, j)
                                 : rectangle_flux(m, LINK_WEST, outflow[LINK_WEST], outflow[LINK_EAST], i, j);
}

#endif
