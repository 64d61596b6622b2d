// Shallow water on fitted grids, against exact solutions and the cases of Soulis, Computational Hydraulics (2015).
#include "support.hpp"

namespace
{

// The default scheme's depth at shares of the length and the width, extrapolated beyond the outer centres.
double between_cells(const Run &run, const Field &field, double along, double across)
{
    const auto locate = [](double share, int64_t count) {
        const double at = share * static_cast<double>(count) - 0.5,
                     first = std::clamp(std::floor(at), 0.0, static_cast<double>(count) - 2);
        return std::pair{static_cast<size_t>(first), at - first};
    };
    const auto nx = static_cast<size_t>(run.info().nx);
    const auto [i, s] = locate(along, run.info().nx);
    const auto [j, t] = locate(across, run.info().ny);
    const size_t k = j * nx + i;
    return (1 - t) * ((1 - s) * field[k] + s * field[k + 1]) + t * ((1 - s) * field[k + nx] + s * field[k + nx + 1]);
}

// Of one column: by the trapezoidal rule on nodes.
double width_mean(const Run &run, const Field &field, size_t i, bool on_nodes)
{
    const auto nx = static_cast<size_t>(run.info().nx), ny = static_cast<size_t>(run.info().ny);
    double sum = on_nodes ? -(field[i] + field[(ny - 1) * nx + i]) / 2 : 0;
    for (size_t j = 0; j < ny; j++)
        sum += field[j * nx + i];
    return sum / static_cast<double>(on_nodes ? ny - 1 : ny);
}

double flume_error(const Run &run, bool on_nodes)
{
    const Field depth = run.field("depth");
    const size_t intervals = static_cast<size_t>(run.info().nx) - (on_nodes ? 1 : 0);
    double sum = 0;
    for (const Field &row : data_table("fvunstdy.csv")) {
        const size_t i = static_cast<size_t>(2 * row[0]) * intervals / 40;
        sum += std::abs(row[2] - (on_nodes ? width_mean(run, depth, i, true)
                                           : (width_mean(run, depth, std::max<size_t>(i, 1) - 1, false) +
                                              width_mean(run, depth, std::min(i, intervals - 1), false)) /
                                                 2));
    }
    return sum / 41;
}

// Rows of x, y, depth, level, u, v and speed.
std::vector<Field> points_of(const Problem &problem)
{
    const Folder folder;
    Run(problem.with({{"output.formats", "csv"}}).into(folder / "out")).finish();
    return number_rows(folder / "out/fields.csv");
}

// Where the depth passes half the height of the jump, in the column nearest x = 35 m.
double jump_angle(const std::vector<Field> &points, size_t nx)
{
    const double middle = (1 + 1.49971) / 2;
    size_t k = points.size() - nx + nx * 35 / 40;
    while (points[k - nx][2] < middle)
        k -= nx;
    const Field &above = points[k], &below = points[k - nx];
    const double y = below[1] + (above[1] - below[1]) * (below[2] - middle) / (below[2] - above[2]);
    return std::atan2(y, above[0] - 10) * 180 / M_PI;
}

} // namespace

TEST_CASE("MacCormack's dam break in a flume is near the printed Froude numbers")
{
    Run run(example("shallow-water/fvunstdy"));
    Field froude = run.finish().field("speed");
    const Field depth = run.field("depth");
    for (size_t k = 0; k < froude.size(); k++)
        froude[k] /= std::sqrt(9.807 * depth[k]);
    for (const Field &row : data_table("fvunstdy.csv"))
        if (row[1] >= 0)
            CHECK(width_mean(run, froude, static_cast<size_t>(2 * row[0]), true) ==
                  Approx(row[1]).margin(row[1] > 1 ? 0.4 : 0.1));
}

TEST_CASE("the dam break in a flume converges to an independent solution")
{
    const auto [scheme, nodes, tolerance] =
        GENERATE(table<std::string, std::string, double>({{"maccormack", "41, 11", 5e-3},
                                                          {"maccormack", "161, 11", 1.2e-3},
                                                          {"muscl-hancock", "41, 11", 2.5e-3},
                                                          {"muscl-hancock", "161, 21", 6e-4}}));
    Run run(example("shallow-water/fvunstdy").with({{"solver.scheme", scheme}, {"grid.nodes", nodes}}));
    CHECK(flume_error(run.finish(), scheme == "maccormack") < tolerance);
    CHECK(run.result("volume_error") == Approx(0).margin(1e-13));
}

TEST_CASE("the default scheme floods a dry fitted flume")
{
    Run run(example("shallow-water/fvunstdy").with({{"solver.scheme", ""}, {"initial.depth", "x < 8.5 ? 0.3 : 0"}}));
    CHECK(run.finish().result("min_depth") == 0);
    CHECK(run.result("volume_error") == Approx(0).margin(1e-13));
    CHECK(run.result("max_speed") < 2 * std::sqrt(9.807 * 0.3));
    CHECK(run.field("depth")[26] > 0.01);
}

TEST_CASE("the schemes on nodes solve Rouse's expansion")
{
    const auto [scheme, coarse, fine] = GENERATE(table<std::string, double, double>(
        {{"beam-warming", 0.025, 0.014}, {"maccormack", 0.025, 0.012}, {"ni", 0.013, 0.008}}));
    const size_t refinement = GENERATE(1, 2), nx = 60 * refinement + 1;
    Run run(example("shallow-water/fvocfimp")
                .with({{"solver.scheme", scheme}, {"grid.nodes", refinement == 1 ? "61, 7" : "121, 13"}}));
    const Field depth = run.finish().field("depth");
    double sum = 0;
    for (const Field &row : data_table("fvocfimp.csv")) {
        for (size_t j = 0; j < 7; j++) {
            const double found = depth[refinement * (j * nx + static_cast<size_t>(2 * row[0]))];
            sum += std::abs(found - row[8 + j]);
            if (refinement == 1 && (row[0] == 15 || row[0] == 30))
                CHECK(found == Approx(row[1 + j]).margin(0.08));
        }
    }
    CHECK(sum / (61 * 7) < (refinement == 1 ? coarse : fine));
    CHECK(run.result("right.discharge") == Approx(31.316).epsilon(0.005));
}

TEST_CASE("Beam and Warming's steady state does not depend on its steps")
{
    const Problem problem = example("shallow-water/fvocfimp").with({{"solver.tolerance", "1e-10"}});
    Run slow(problem), fast(problem.with({{"solver.cfl", "5"}}));
    CHECK(largest_difference(slow.finish().field("depth"), fast.finish().field("depth")) < 2e-3);
    CHECK(fast.result("steps") < 0.6 * slow.result("steps"));
}

TEST_CASE("the default scheme solves Rouse's expansion")
{
    const auto [nodes, tolerance] = GENERATE(table<std::string, double>({{"61, 7", 0.015}, {"241, 25", 0.002}}));
    Run run(example("shallow-water/fvocfimp").with({{"solver.scheme", ""}, {"grid.nodes", nodes}, {"time.end", "12"}}));
    const Field depth = run.finish().field("depth");
    double sum = 0;
    for (const Field &row : data_table("fvocfimp.csv"))
        for (size_t j = 0; j < 7; j++)
            sum += std::abs(between_cells(run, depth, row[0] / 30, static_cast<double>(j) / 6) - row[8 + j]);
    CHECK(sum / (61 * 7) < tolerance);
}

TEST_CASE("a steep channel has its backwater curve by every scheme")
{
    const std::string scheme = GENERATE("muscl-hancock", "maccormack", "beam-warming", "ni");
    const bool on_cells = scheme == "muscl-hancock";
    const Problem problem = example("shallow-water/pgocfexp")
                                .with({{"solver.scheme", scheme}, {"solver.tolerance", on_cells ? "1e-9" : "1e-6"}});
    const double q = 0.19993 * 1.428;
    for (const Field &point : points_of(problem)) {
        double x = 0, h = 0.19993; // by small steps of the depth, until it is normal
        for (; x < point[0]; h -= 1e-6) {
            const double excess = 0.04 - std::pow(0.022 * q, 2) / std::pow(h, 10.0 / 3);
            x += excess > 0 ? 1e-6 * (q * q / (9.807 * h * h * h) - 1) / excess : HUGE_VAL;
        }
        if (point[0] >= 3)
            CHECK(point[2] == Approx(h).margin(on_cells ? 3e-4 : 3e-3));
    }
    CHECK(result_of(problem, "right.discharge") == Approx(7 * q).epsilon(on_cells ? 1e-5 : 0.015));
}

TEST_CASE("subcritical flow on nodes feels its outlet")
{
    Run run(example("shallow-water/pgocfexp")
                .with({{"solver.scheme", GENERATE("maccormack", "beam-warming", "ni")},
                       {"grid.x", "0, 14.75"},
                       {"grid.nodes", "60, 3"},
                       {"grid.bed", "0.01*(14.75 - x)"},
                       {"initial.depth", "2"},
                       {"boundary.left.depth", ""},
                       {"boundary.left.discharge", "2.856*7"},
                       {"boundary.right.type", "level"},
                       {"boundary.right.level", "2"},
                       {"probe.early.at", "0, 3.5"},
                       {"probe.outlet.at", "14, 3.5"}}));
    CHECK(run.finish().result("probe.early.depth") == Approx(1.84032).margin(1e-3));
}

TEST_CASE("an oblique jump has its exact height and angle by every scheme")
{
    const std::string scheme = GENERATE("muscl-hancock", "maccormack", "beam-warming", "ni");
    const bool on_cells = scheme == "muscl-hancock";
    const Problem problem = example("shallow-water/oblique-jump");
    const std::vector<Field> points = points_of(
        on_cells
            ? problem
            : problem.with({{"solver.scheme", scheme}, {"grid.cells", "40, 30"}, {"time.end", GENERATE("15", "")}}));
    double depth = 0, speed = 0, count = 0;
    for (const Field &p : points) {
        const double x = p[0] - 10;
        if (x < 15 || x > 28 || p[1] < x * std::tan(8.95 * M_PI / 180) + 1 ||
            p[1] > x * std::tan(30.024 * M_PI / 180) - 3)
            continue;
        depth += p[2];
        speed += p[6];
        count++;
    }
    CHECK(depth / count == Approx(1.49971).margin(on_cells ? 0.002 : 0.04));
    CHECK(speed / count == Approx(7.95189).margin(on_cells ? 0.005 : 0.05));
    CHECK(jump_angle(points, on_cells ? 80 : 41) == Approx(30.024).margin(on_cells ? 0.2 : 0.6));
}

TEST_CASE("still water over a hump on a fitted grid stays still by every scheme")
{
    Run run(flood("[grid]\nx = 0, 30\nlower = 0\nupper = 5 + 5*(x/20)^1.5\nnodes = 61, 7\n"
                  "bed = 0.6*exp(-((x - 14)^2 + (y - 3)^2)/9)\n[initial]\nlevel = 1\n[time]\nend = "
                  "20\n[output]\nthreshold = 1e-6\n")
                .with({{"solver.scheme", GENERATE("muscl-hancock", "maccormack", "beam-warming", "ni")}}));
    CHECK(run.finish().result("max_speed") < 1e-12);
}

TEST_CASE("a fitted grid of rectangles gives the flood of a raster")
{
    const Problem raster = everything_fitted().with({{"time.end", "2"}, {"section.across.line", "25, 5, 40, 30"}});
    Run first(raster), second(raster.with({{"grid.node_x", "x"}}));
    CHECK(largest_difference(first.finish().field("depth"), second.finish().field("depth")) < 0.02);
    for (const std::string name : {"volume_rain", "volume_sources", "volume_initial", "pit_volume"})
        CHECK(first.result(name) == Approx(second.result(name)).epsilon(1e-12));
    CHECK(second.result("volume_error") == Approx(0).margin(1e-13));
}

TEST_CASE("a turned and mirrored channel has the same flow")
{
    const Problem plain =
        flood("[grid]\nx = 0, 20\ny = 0, 4\nnodes = 41, 9\n[physics]\nmanning = 0.02\n[initial]\ndepth = 1\n"
              "[boundary.left]\ntype = inflow\ndischarge = 3\n[boundary.right]\ntype = level\nlevel = 1\n[time]\nend = "
              "5\n")
            .with({{"solver.scheme", GENERATE("muscl-hancock", "maccormack", "beam-warming", "ni")}});
    Run first(plain), second(plain.with({{"grid.node_x", "0.6*x + 0.8*y"}, {"grid.node_y", "0.8*x - 0.6*y"}}));
    CHECK(largest_difference(first.finish().field("depth"), second.finish().field("depth")) < 1e-9);
    CHECK(first.result("left.volume") == Approx(second.result("left.volume")));
}

TEST_CASE("a section line on a fitted grid measures the discharge")
{
    const Problem problem =
        example("shallow-water/fvocfimp").with({{"solver.scheme", ""}, {"section.cut.line", "20, 0, 20, 10"}});
    CHECK(result_of(problem, "section.cut.discharge") == Approx(31.316).epsilon(1e-5));
}

TEST_CASE("the schemes on nodes refuse what they cannot do")
{
    const Problem problem = example("shallow-water/fvunstdy");
    CHECK_THAT(refusal(problem.with({{"initial.depth", "x < 8 ? 1 : 0"}})), Contains("the bed is dry at x = 8"));
    CHECK_THAT(refusal(problem.with({{"rain.rate", "1e-6"}})), Contains("takes no rain"));
    CHECK_THAT(refusal(problem.with({{"solver.cfl", "1.5"}})), Contains("at most 1 for scheme = maccormack"));
    CHECK_THAT(refusal(problem.with({{"time.end", ""}})), Contains("only a case with an inflow can be steady"));
    CHECK_THAT(refusal(problem.with({{"grid.nodes", "41, 2"}})), Contains("at least 3 nodes"));
    CHECK_THAT(refusal(example("shallow-water/fvocfimp").with({{"boundary.left.depth", "3"}})),
               Contains("the inflow is subcritical"));
}
