/* The finite differences of Boukas (2000) on a fitted grid, with Leonard's third-order upwind difference along the
 * film. Column 0 is the inlet, row 0 the wall, and the last row has ghosts beyond the surface. */
#ifndef RHEI_KERNELS_FILM_LEONARD_H
#define RHEI_KERNELS_FILM_LEONARD_H

#include "kernels/film/sheet.h"

/* One-sided on the edges. */
KERNEL_FN void add_d_xi(const FilmSheet *s, NodeSum *sum, int64_t i, int64_t j, double weight)
{
    const int64_t inwards = i == 0 ? 1 : i + 1 == s->columns ? -1 : 0;
    const double sided = weight * (double)inwards;
    node_add(s, sum, i + (inwards ? 0 : -1), j, inwards ? -1.5 * sided : -0.5 * weight);
    node_add(s, sum, i + (inwards ? inwards : 1), j, inwards ? 2 * sided : 0.5 * weight);
    node_add(s, sum, i + 2 * inwards, j, -0.5 * sided);
}

KERNEL_FN void add_d_eta(const FilmSheet *s, NodeSum *sum, int64_t i, int64_t j, double weight)
{
    node_add(s, sum, i, j + 1, (j ? 0.5 : 2) * weight);
    node_add(s, sum, i, j ? j - 1 : 2, -0.5 * weight);
    node_add(s, sum, i, j, j ? 0 : -1.5 * weight);
}

/* The gradients of the grid's coordinates, and their products. */
typedef struct {
    double xi_x, xi_y, eta_x, eta_y, xi_xi, xi_eta, eta_eta;
} NodeMetric;

KERNEL_FN NodeSum quantity_sum(const FilmSheet *s, FilmQuantity quantity)
{
    return node_sum_of(s->nodes + quantity, FILM_QUANTITIES);
}

KERNEL_FN double node_quantity(const FilmSheet *s, int64_t i, int64_t j, FilmQuantity quantity)
{
    return s->nodes[(i * s->rows + j) * FILM_QUANTITIES + quantity];
}

KERNEL_FN NodeMetric node_metric(const FilmSheet *s, int64_t i, int64_t j)
{
    NodeSum x_xi = quantity_sum(s, FILM_X), x_eta = x_xi, y_xi = quantity_sum(s, FILM_Y), y_eta = y_xi;
    add_d_xi(s, &x_xi, i, j, 1);
    add_d_xi(s, &y_xi, i, j, 1);
    add_d_eta(s, &x_eta, i, j, 1);
    add_d_eta(s, &y_eta, i, j, 1);
    const double per_area = 1 / (x_xi.sum * y_eta.sum - x_eta.sum * y_xi.sum);
    const double xi_x = y_eta.sum * per_area, xi_y = -x_eta.sum * per_area, eta_x = -y_xi.sum * per_area,
                 eta_y = x_xi.sum * per_area;
    const NodeMetric m = {xi_x,
                          xi_y,
                          eta_x,
                          eta_y,
                          xi_x * xi_x + xi_y * xi_y,
                          xi_x * eta_x + xi_y * eta_y,
                          eta_x * eta_x + eta_y * eta_y};
    return m;
}

/* The second derivatives of the diffusion. */
KERNEL_FN void add_curvature(const FilmSheet *s, NodeSum *sum, NodeMetric m, int64_t i, int64_t j, double weight)
{
    const bool is_last = i + 1 == s->columns;
    weight *= s->per_peclet;
    FOR_UNROLLED (k, 3) {
        const double second = k == 1 ? -2 : 1;
        node_add(s, sum, i, j - 1 + k, weight * m.eta_eta * second);
        node_add(s, sum, is_last ? i - k : i - 1 + k, j, weight * m.xi_xi * (is_last ? 2 * second : second));
        if (is_last) /* extrapolated from the two columns before */
            node_add(s, sum, i - 1 - k, j, -weight * m.xi_xi * second);
    }
    add_d_xi(s, sum, i, j + 1, weight * m.xi_eta);
    add_d_xi(s, sum, i, j - 1, -weight * m.xi_eta);
}

KERNEL_FN void add_transport(const FilmSheet *s, NodeSum *row, int64_t i, int64_t j)
{
    const NodeMetric m = node_metric(s, i, j);
    NodeSum bend_x = quantity_sum(s, FILM_X), bend_y = quantity_sum(s, FILM_Y);
    add_curvature(s, &bend_x, m, i, j, 1);
    add_curvature(s, &bend_y, m, i, j, 1);
    const double u = node_quantity(s, i, j, FILM_U) + bend_x.sum, v = node_quantity(s, i, j, FILM_V) + bend_y.sum;
    const double along = u * m.xi_x + v * m.xi_y;
    if (i + 1 == s->columns) {
        add_d_xi(s, row, i, j, along);
    } else {
        node_add(s, row, i + 1, j, along / 3);
        node_add(s, row, i, j, along / 2);
        node_add(s, row, i - 1, j, -along);
        node_add(s, row, index_max(i - 2, 0), j, along / 6);
    }
    add_d_eta(s, row, i, j, u * m.eta_x + v * m.eta_y);
    add_curvature(s, row, m, i, j, -1);
}

KERNEL_FN int64_t side_row(const FilmSheet *s, int side) { return side ? s->rows - 2 : 0; }

KERNEL_FN void add_inward_flux(const FilmSheet *s, NodeSum *sum, int64_t i, int side)
{
    const int64_t j = side_row(s, side);
    const NodeMetric m = node_metric(s, i, j);
    const double weight = (side ? 1 : -1) / sqrt(m.eta_eta);
    add_d_xi(s, sum, i, j, weight * m.xi_eta);
    add_d_eta(s, sum, i, j, weight * m.eta_eta);
}

/* The surface's condition is the equation of its ghost. */
KERNEL_FN void leonard_assemble(const FilmSheet *s, int64_t j, int64_t i)
{
    NodeSum row = node_sum_into(s, i, j);
    const FilmEdge edge = s->edges[FILM_SIDES * i + (j > 0)];
    double right = 0;
    if (i == 0 && (j > 0 || !edge.holds)) {
        node_add(s, &row, 0, j, 1);
    } else if (j == 0 || j + 1 == s->rows) {
        if (!edge.holds)
            add_inward_flux(s, &row, i, j > 0);
        right = edge_close(s, &row, i, side_row(s, j > 0), edge);
    } else {
        add_transport(s, &row, i, j);
    }
    band_close_row(&s->band, i * s->rows + j, right);
}

KERNEL_FN double half_arc(const FilmSheet *s, int64_t i, int64_t other, int64_t j)
{
    const double dx = node_quantity(s, other, j, FILM_X) - node_quantity(s, i, j, FILM_X),
                 dy = node_quantity(s, other, j, FILM_Y) - node_quantity(s, i, j, FILM_Y);
    return 0.5 * sqrt(dx * dx + dy * dy);
}

KERNEL_FN void leonard_measure(const FilmSheet *s, int64_t i, int64_t unused)
{
    (void)unused;
    const double *values = s->band.x + i * s->rows;
    FilmReading *reading = &s->readings[i];
    FOR_ROLLED (side, FILM_SIDES) {
        const int64_t j = side_row(s, side);
        NodeSum flux = node_sum_of(s->band.x, 1);
        add_inward_flux(s, &flux, i, side);
        reading->flux[side] = flux.sum;
        reading->value[side] = values[j];
        reading->length[side] =
            half_arc(s, i, index_max(i - 1, 0), j) + half_arc(s, i, index_min(i + 1, s->columns - 1), j);
    }
    double bulk = 0;
    for (int64_t j = 0; j + 2 < s->rows; j++)
        bulk += 0.5 * (values[j] + values[j + 1]) *
                (node_quantity(s, i, j + 1, FILM_PSI) - node_quantity(s, i, j, FILM_PSI));
    reading->bulk = bulk;
}

#endif
