/* Finite volumes between upright cuts and lines of one level, with QUICK (Leonard, 1979). The nodes are the centres and
 * a frame on the edges; face k lies between nodes k and k + 1. */
#ifndef RHEI_KERNELS_FILM_VOLUMES_H
#define RHEI_KERNELS_FILM_VOLUMES_H

#include "kernels/film/sheet.h"

KERNEL_FN double sheet_node(const FilmSheet *s, bool along, int64_t k)
{
    return along ? s->node_cuts[k].x : s->node_levels[k];
}
KERNEL_FN double sheet_face(const FilmSheet *s, bool along, int64_t k)
{
    return along ? s->face_cuts[k].x : s->face_levels[k];
}
KERNEL_FN double sheet_gap(const FilmSheet *s, bool along, int64_t k)
{
    return sheet_node(s, along, k + 1) - sheet_node(s, along, k);
}
KERNEL_FN double corner_psi(const FilmSheet *s, int64_t i, int64_t j) { return s->psi[i * (s->rows - 1) + j]; }
KERNEL_FN double cut_tilt(FilmCut cut, double level) { return cut.wall_slope + level * cut.thickening; }

KERNEL_FN void add_on_line(const FilmSheet *s, NodeSum *sum, bool along, int64_t k, int64_t line, double weight)
{
    node_add(s, sum, along ? k : line, along ? line : k, weight);
}

KERNEL_FN void add_corner(const FilmSheet *s, NodeSum *sum, int64_t i, int64_t j, double weight)
{
    const double east = (sheet_face(s, true, i) - sheet_node(s, true, i)) / sheet_gap(s, true, i),
                 north = (sheet_face(s, false, j) - sheet_node(s, false, j)) / sheet_gap(s, false, j);
    FOR_UNROLLED (k, 4)
        node_add(s, sum, i + (k & 1), j + (k >> 1), weight * (k & 1 ? east : 1 - east) * (k >> 1 ? north : 1 - north));
}

/* The value on a face: that of the frame, or of the parabola through two nodes upstream and one downstream. */
KERNEL_FN void add_carried(const FilmSheet *s, NodeSum *sum, bool along, int64_t face, int64_t line, double flow,
                           double weight)
{
    if (face == 0 || face + 2 == (along ? s->columns : s->rows)) {
        add_on_line(s, sum, along, face + (face > 0), line, weight * flow);
        return;
    }
    const int64_t first = face - (flow > 0);
    const double at = sheet_face(s, along, face);
    FOR_UNROLLED (k, 3) {
        const double own = sheet_node(s, along, first + k), one = sheet_node(s, along, first + (k + 1) % 3),
                     other = sheet_node(s, along, first + (k + 2) % 3);
        add_on_line(s, sum, along, first + k, line,
                    weight * flow * (at - one) * (at - other) / ((own - one) * (own - other)));
    }
}

/* What passes a cut in row j. Nothing diffuses through the ends, which rids the inlet's corner of its singularity. */
KERNEL_FN void add_flux_along(const FilmSheet *s, NodeSum *sum, int64_t face, int64_t j, double weight)
{
    add_carried(s, sum, true, face, j, corner_psi(s, face, j) - corner_psi(s, face, j - 1), weight);
    if (face == 0 || face + 2 == s->columns)
        return;
    const FilmCut cut = s->face_cuts[face];
    const double height = cut.thickness * (s->face_levels[j] - s->face_levels[j - 1]);
    const double direct = weight * s->per_peclet * height / sheet_gap(s, true, face),
                 cross = weight * s->per_peclet * cut_tilt(cut, s->node_levels[j]);
    node_add(s, sum, face, j, direct);
    node_add(s, sum, face + 1, j, -direct);
    add_corner(s, sum, face, j, cross);
    add_corner(s, sum, face, j - 1, -cross);
}

KERNEL_FN double column_width(const FilmSheet *s, int64_t i) { return s->face_cuts[i].x - s->face_cuts[i - 1].x; }

/* What passes a level in column i, away from the wall. */
KERNEL_FN void add_flux_across(const FilmSheet *s, NodeSum *sum, int64_t i, int64_t face, double weight)
{
    add_carried(s, sum, false, face, i, corner_psi(s, i - 1, face) - corner_psi(s, i, face), weight);
    const FilmCut cut = s->node_cuts[i];
    const double tilt = cut_tilt(cut, s->face_levels[face]), cross = weight * s->per_peclet * tilt;
    const double direct =
        weight * s->per_peclet * column_width(s, i) * (1 + tilt * tilt) / (cut.thickness * sheet_gap(s, false, face));
    node_add(s, sum, i, face, direct);
    node_add(s, sum, i, face + 1, -direct);
    add_corner(s, sum, i, face, cross);
    add_corner(s, sum, i - 1, face, -cross);
}

KERNEL_FN double side_length(const FilmSheet *s, int64_t i, int side)
{
    const double tilt = cut_tilt(s->node_cuts[i], side);
    return column_width(s, i) * sqrt(1 + tilt * tilt);
}

KERNEL_FN void add_side_flux(const FilmSheet *s, NodeSum *sum, int64_t i, int side, double weight)
{
    add_flux_across(s, sum, i, side ? s->rows - 2 : 0,
                    (side ? -weight : weight) / (s->per_peclet * side_length(s, i, side)));
}

/* By which the last column of cells and the one before it continue to the outlet. */
KERNEL_FN double outlet_reach(const FilmSheet *s)
{
    return sheet_gap(s, true, s->columns - 2) / sheet_gap(s, true, s->columns - 3);
}

KERNEL_FN void film_assemble(const FilmSheet *s, int64_t j, int64_t i)
{
    NodeSum row = node_sum_into(s, i, j);
    const bool on_side = j == 0 || j + 1 == s->rows;
    double right = 0;
    if (i == 0) {
        node_add(s, &row, 0, j, 1);
        node_add(s, &row, 1, j, on_side ? -1 : 0);
    } else if (i + 1 == s->columns) {
        node_add(s, &row, i, j, 1);
        node_add(s, &row, i - 1, j, -1 - outlet_reach(s));
        node_add(s, &row, i - 2, j, outlet_reach(s));
    } else if (on_side) {
        const FilmEdge edge = s->edges[FILM_SIDES * i + (j > 0)];
        if (!edge.holds)
            add_side_flux(s, &row, i, j > 0, 1);
        right = edge_close(s, &row, i, j, edge);
    } else {
        FOR_ROLLED (ahead, 2) {
            add_flux_along(s, &row, i - 1 + ahead, j, ahead ? 1 : -1);
            add_flux_across(s, &row, i, j - 1 + ahead, ahead ? 1 : -1);
        }
    }
    band_close_row(&s->band, i * s->rows + j, right);
}

KERNEL_FN void film_measure(const FilmSheet *s, int64_t i, int64_t unused)
{
    (void)unused;
    const int64_t last = s->columns - 2, cell = index_min(index_max(i, 1), last);
    FilmReading *reading = &s->readings[i];
    FOR_ROLLED (side, FILM_SIDES) {
        NodeSum flux = node_sum_of(s->band.x, 1);
        add_side_flux(s, &flux, cell, side, i > last ? 1 + outlet_reach(s) : 1);
        if (i > last)
            add_side_flux(s, &flux, last - 1, side, -outlet_reach(s));
        reading->flux[side] = flux.sum;
        reading->value[side] = s->band.x[i * s->rows + (side ? s->rows - 1 : 0)];
        reading->length[side] = i == cell ? side_length(s, i, side) : 0;
    }
    NodeSum bulk = node_sum_of(s->band.x, 1);
    for (int64_t j = 1; j + 1 < s->rows; j++)
        FOR_ROLLED (ahead, 2)
            add_flux_along(s, &bulk, index_min(index_max(i - 1 + ahead, 0), last), j, 0.5);
    reading->bulk = bulk.sum;
}

#endif
