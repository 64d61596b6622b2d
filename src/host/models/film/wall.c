/* The wall: its length, and its shape as a Fourier series. */
#include "grid/sample.h"
#include "models/film/fall.h"

enum { SAMPLES = 2048, MOST_WAVES = 10000 };

static bool is_table(const Value *shape) { return shape && shape->kind == VALUE_TABLE; }

Status wall_read_lengths(Context *ctx, const Case *input, double *wavelength, double *length)
{
    const Section *wall = case_section(input, "wall");
    const Value *shape = section_value(wall, "shape"), *height = NULL, *extent = NULL;
    TRY(section_one_of(ctx, wall, (const char *const[]){"amplitude", "steepness", NULL}, false, &height));
    *wavelength =
        section_number_or(wall, "wavelength",
                          is_table(shape) ? shape->table.rows[shape->table.count - 1].at - shape->table.rows[0].at : 0);
    if (*wavelength == 0 && (shape || !value_is_zero(height) || section_value(wall, "waves")))
        return REJECT(ctx, wall->place, "a periodic wall needs its wavelength in [wall]");
    if (*wavelength > 0 && !shape && !height)
        return REJECT(ctx, wall->place, "a wall with a wavelength needs an amplitude, a steepness or a shape");
    TRY(section_one_of(ctx, wall, (const char *const[]){"length", "waves", NULL}, *wavelength == 0, &extent));
    *length = section_number_or(wall, "length", *wavelength * section_number_or(wall, "waves", 1));
    if (*wavelength > 0 && *length > MOST_WAVES * *wavelength)
        return REJECT(ctx, extent->place, "the wall has %.6g waves, and the limit is %d", *length / *wavelength,
                      MOST_WAVES);
    return RHEI_OK;
}

/* A table's first row is the inlet. There is one more height than samples, for the end of the period. */
static Status sample_shape(Context *ctx, const Value *shape, double wavelength, double *heights)
{
    double positions[SAMPLES + 1];
    for (int k = 0; k <= SAMPLES; k++) {
        positions[k] = (is_table(shape) ? shape->table.rows[0].at : 0) + wavelength * k / SAMPLES;
        heights[k] = is_table(shape) ? table_at(&shape->table, positions[k]) : cos(2 * M_PI * k / SAMPLES);
    }
    if (!shape || is_table(shape))
        return RHEI_OK;
    return sample_along(ctx, shape, positions, SAMPLES + 1, heights);
}

/* The flow is a smooth function of x, so the wall must be one too. */
static Status check_smoothness(Context *ctx, const Value *shape, const double *heights, double span, double wavelength)
{
    if (fabs(heights[SAMPLES] - heights[0]) > 0.01 * span)
        return REJECT(ctx, shape->place,
                      "the shape is not periodic: it has the height %.6g at the start of a wavelength of %g m, and "
                      "%.6g at its end",
                      heights[0], wavelength, heights[SAMPLES]);
    for (int k = 0; k < SAMPLES; k++)
        if (fabs(heights[k + 1] - heights[k]) > 0.05 * span)
            return REJECT(ctx, shape->place,
                          "the wall cannot be meshed beyond x = %.4g m, where its shape has a step; round it off",
                          wavelength * k / SAMPLES);
    return RHEI_OK;
}

static Status check_modes(Context *ctx, const Value *shape, const Incline *incline, int stations)
{
    double largest = 0, top = 0; /* of the last two, since a symmetric shape lacks every other one */
    for (int k = 1; k <= stations / 2; k++) {
        largest = fmax(largest, cabs(incline->wall[k]));
        top = k + 1 >= stations / 2 ? fmax(top, cabs(incline->wall[k])) : 0;
    }
    if (top > 0.1 * largest || largest < 0.1 * incline->amplitude)
        return REJECT(ctx, shape->place,
                      "the wall cannot be meshed: its shape is too fine for %d stations; give its shortest period as "
                      "the wavelength, round it off, or raise stations in [solver]",
                      stations);
    if (top > 1e-3 * largest)
        warn(ctx, shape->place,
             "the wall's corners are rounded off: the last of its %d modes is %.2g of the largest; raise stations in "
             "[solver]",
             stations / 2, top / largest);
    return RHEI_OK;
}

Status wall_read_shape(Context *ctx, const Case *input, int stations, Incline *incline)
{
    const Section *wall = case_section(input, "wall");
    const Value *shape = section_value(wall, "shape"), *steepness = section_value(wall, "steepness");
    double heights[SAMPLES + 1], lowest = HUGE_VAL, highest = -HUGE_VAL;
    TRY(sample_shape(ctx, shape, incline->wavelength, heights));
    for (int k = 0; k < SAMPLES; k++) {
        lowest = fmin(lowest, heights[k]);
        highest = fmax(highest, heights[k]);
    }
    const double half = 0.5 * (highest - lowest);
    incline->amplitude = steepness ? steepness->numbers[0] * incline->wavelength / (2 * M_PI)
                                   : section_number_or(wall, "amplitude", shape ? half : 0);
    if (incline->amplitude == 0)
        return RHEI_OK;
    if (shape && half == 0)
        return REJECT(ctx, shape->place, "the shape is level, so it cannot have an amplitude");
    if (shape && incline->amplitude > 2 * incline->wavelength)
        return REJECT(ctx, shape->place,
                      "the wall is %.3g m high on a wavelength of %g m; give the shape in m, or an amplitude",
                      2 * incline->amplitude, incline->wavelength);
    for (int mode = 1; mode <= (shape ? stations / 2 : 1); mode++)
        for (int k = 0; k < SAMPLES; k++)
            incline->wall[mode] += 2 * incline->amplitude / (half * SAMPLES) * (heights[k] - lowest) *
                                   cexp(CMPLX(0, -2 * M_PI * mode * k / SAMPLES));
    if (!shape)
        return RHEI_OK;
    TRY(check_smoothness(ctx, shape, heights, 2 * half, incline->wavelength));
    return check_modes(ctx, shape, incline, stations);
}
