#include "models/level_fit.h"

#include <stdio.h>

enum { FIRST_PIECES = 64, MOST_HALVINGS = 30, MOST_PIECES = 1 << 20 };
static const double tolerance = 1e-10; /* of the greatest value */

static Status sample(const LevelFit *fit, double level, double *result)
{
    if (!fit->value) {
        *result = fit->formula(fit->data, level);
        return RHEI_OK;
    }
    *result = value_at(fit->value, (const double[VAR_COUNT]){[VAR_H] = level});
    if (range_allows(fit->value->key->range, *result))
        return RHEI_OK;
    char where[RHEI_NAME_SIZE];
    snprintf(where, sizeof where, " at h = %.6g m, which the water may reach", level);
    return value_check(fit->ctx, fit->value->key, fit->value->place, *result, where);
}

/* The parabola through three inner points, so that neither a jump at an end nor its round-off counts. `misfit` is
 * its error near the two ends. */
static Status propose(const LevelFit *fit, double top, LevelPiece *piece, double *misfit)
{
    static const double shares[] = {0.25, 0.5, 0.75, 1e-4, 1 - 1e-4};
    double at[COUNT_OF(shares)];
    for (size_t k = 0; k < COUNT_OF(shares); k++)
        TRY(sample(fit, fit->top + shares[k] * (top - fit->top), &at[k]));
    const double square = 8 * (at[0] - 2 * at[1] + at[2]), slope = 2 * (at[2] - at[0]) - square;
    *piece = (LevelPiece){fit->top, top - fit->top, fit->integral, at[1] - slope / 2 - square / 4, slope, square};
    *misfit = fmax(fabs(piece_value(piece, shares[3]) - at[3]), fabs(piece_value(piece, shares[4]) - at[4]));
    return RHEI_OK;
}

static Status add_piece(LevelFit *fit, LevelPiece piece, double top)
{
    if (fit->value && fit->pieces.count == MOST_PIECES)
        return REJECT(fit->ctx, fit->value->place, "%s varies too fast to follow with %d pieces", fit->value->key->name,
                      MOST_PIECES);
    LevelPiece *added = LIST_ADD(fit->ctx, fit->pieces);
    NEED(added);
    *added = piece;
    fit->integral += piece_integral(&piece, 1);
    fit->top = top;
    return RHEI_OK;
}

/* Halves pieces until they fit. One that never does holds a jump, and becomes a constant. */
static Status fit_up_to(LevelFit *fit, double top, double allowed)
{
    double pending[MOST_HALVINGS] = {top};
    const double least = fmax(ldexp(top - fit->top, -MOST_HALVINGS), 1e-12 * fabs(top));
    for (size_t count = top > fit->top; count > 0;) {
        LevelPiece piece;
        double misfit = 0;
        TRY(propose(fit, pending[count - 1], &piece, &misfit));
        if (misfit > allowed && count < MOST_HALVINGS && piece.height > least) {
            pending[count++] = piece.level + 0.5 * piece.height;
            continue;
        }
        if (misfit > allowed)
            piece = (LevelPiece){piece.level, piece.height, piece.below, piece_value(&piece, 0.5), 0, 0};
        TRY(add_piece(fit, piece, pending[--count]));
    }
    return RHEI_OK;
}

Status level_fit_extend(LevelFit *fit, double top)
{
    const double bottom = fit->top, height = (top - bottom) / FIRST_PIECES;
    if (!(top > bottom))
        return RHEI_OK;
    if (fit->value && fit->value->kind != VALUE_EXPRESSION) { /* straight between the rows of a table */
        while (fit->top < top)
            TRY(fit_up_to(fit,
                          fit->value->kind == VALUE_TABLE ? fmin(table_next(&fit->value->table, fit->top), top) : top,
                          HUGE_VAL));
        return RHEI_OK;
    }
    double greatest = 0;
    for (int k = 0; k < FIRST_PIECES; k++) {
        double value = 0;
        TRY(sample(fit, bottom + (k + 0.5) * height, &value));
        greatest = fmax(greatest, value);
    }
    for (int k = 1; k <= FIRST_PIECES; k++)
        TRY(fit_up_to(fit, k == FIRST_PIECES ? top : bottom + k * height, tolerance * greatest));
    return RHEI_OK;
}

Status level_fit_upload(const LevelFit *fit, Device *device, LevelCurve *curve)
{
    *curve = (LevelCurve){device_clone(device, fit->pieces.items, fit->pieces.count, sizeof(LevelPiece)),
                          (int64_t)fit->pieces.count};
    return device_status(device);
}
