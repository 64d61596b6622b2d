#include "output/projection.h"

#include "core/text.h"

#include <string.h>

enum { MOST_TERMS = 4 };

/* Each has pairs of a parameter in WKT and its attribute. */
static const struct {
    const char *wkt, *name, *terms[MOST_TERMS][2];
} kinds[] = {
    {"Transverse_Mercator",
     "transverse_mercator",
     {{"central_meridian", "longitude_of_central_meridian"},
      {"latitude_of_origin", "latitude_of_projection_origin"},
      {"scale_factor", "scale_factor_at_central_meridian"}}},
    {"Lambert_Conformal_Conic_2SP",
     "lambert_conformal_conic",
     {{"central_meridian", "longitude_of_central_meridian"},
      {"latitude_of_origin", "latitude_of_projection_origin"},
      {"standard_parallel_1", "standard_parallel"},
      {"standard_parallel_2", "standard_parallel"}}},
    {"Albers_Conic_Equal_Area",
     "albers_conical_equal_area",
     {{"longitude_of_center", "longitude_of_central_meridian"},
      {"latitude_of_center", "latitude_of_projection_origin"},
      {"standard_parallel_1", "standard_parallel"},
      {"standard_parallel_2", "standard_parallel"}}},
    {"Lambert_Azimuthal_Equal_Area",
     "lambert_azimuthal_equal_area",
     {{"longitude_of_center", "longitude_of_projection_origin"},
      {"latitude_of_center", "latitude_of_projection_origin"}}},
    {"Mercator_1SP",
     "mercator",
     {{"central_meridian", "longitude_of_projection_origin"}, {"scale_factor", "scale_factor_at_projection_origin"}}},
};

/* What follows the name in KEYWORD["name", and its comma; NULL if there is none. An empty name takes any. */
static const char *find_node(const char *wkt, const char *keyword, const char *name)
{
    char start[RHEI_NAME_SIZE];
    snprintf(start, sizeof start, "%s[\"%s%s", keyword, name, name[0] ? "\"" : "");
    const char *node = strcasestr(wkt, start), *end = node ? strchr(node + strlen(keyword) + 2, '"') : NULL;
    return end && end[1] ? end + 2 : NULL;
}

/* Returns the end of the number. */
static const char *add_number(Projection *projection, const char *name, const char *text)
{
    double value = 0;
    const char *end = text ? text_scan_number(text, &value) : NULL;
    if (!end)
        return NULL;
    if (projection->count == 0 || strcmp(projection->numbers[projection->count - 1].name, name) != 0)
        projection->numbers[projection->count++].name = name;
    projection->numbers[projection->count - 1].values[projection->numbers[projection->count - 1].count++] = value;
    return end;
}

Projection projection_of(const char *wkt)
{
    Projection projection = {0};
    for (size_t k = 0; k < COUNT_OF(kinds); k++) {
        if (!find_node(wkt, "PROJECTION", kinds[k].wkt))
            continue;
        projection.name = kinds[k].name;
        for (size_t t = 0; t < MOST_TERMS && kinds[k].terms[t][0]; t++)
            add_number(&projection, kinds[k].terms[t][1], find_node(wkt, "PARAMETER", kinds[k].terms[t][0]));
        add_number(&projection, "false_easting", find_node(wkt, "PARAMETER", "false_easting"));
        add_number(&projection, "false_northing", find_node(wkt, "PARAMETER", "false_northing"));
        const char *rest = add_number(&projection, "semi_major_axis", find_node(wkt, "SPHEROID", ""));
        const bool is_spherical = strstr(wkt, "Pseudo-Mercator");
        add_number(&projection, "inverse_flattening", is_spherical ? "0" : rest ? rest + 1 : NULL);
        break;
    }
    return projection;
}
