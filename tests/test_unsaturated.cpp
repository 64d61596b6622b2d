// The unsaturated model. Figures without a source are those of an independent program.
#include "support.hpp"

// The depth at which the pressure head falls through -5 m, on equally spaced points from the bottom up.
static double front_depth(const Field &heads, double spacing, double first_depth)
{
    size_t k = heads.size() - 1;
    while (heads[k - 1] > -5)
        k--;
    return first_depth +
           spacing * (static_cast<double>(heads.size() - 1 - k) + (heads[k] + 5) / (heads[k] - heads[k - 1]));
}

TEST_CASE("1dmoist is as printed at its end")
{
    Run run(example("unsaturated/1dmoist").with({{"time.steps", "10000"}}));
    CHECK(run.finish().result("probe.node2.water_content") == Approx(0.49465).margin(2e-5));
    CHECK(run.result("probe.node10.water_content") == Approx(0.45214).margin(2e-5));
    CHECK(run.result("error_max") < 1e-5);
    CHECK_THAT(refusal(example("unsaturated/1dmoist").with({{"time.step", "0.1"}})),
               Contains("is unstable") && Contains("allows 0.05 s"));
}

TEST_CASE("Celia's infiltration converges on cells and on nodes")
{
    const auto [key, count, step, gain, front] =
        GENERATE(table<std::string, int, int, double, double>({{"grid.nodes", 41, 144, 0.12, 3},
                                                               {"grid.nodes", 101, 120, 0.04, 1},
                                                               {"grid.cells", 100, 120, 0.04, 1},
                                                               {"grid.nodes", 201, 60, 0.015, 0.4}}));
    Run run(example("unsaturated/celia")
                .with({{"grid.cells", ""}, {key, exactly(count)}, {"time.max_step", exactly(step)}}));
    const bool on_nodes = key == "grid.nodes";
    const double spacing = 1.0 / (on_nodes ? count - 1 : count);
    CHECK(100 * run.finish().result("storage_change") == Approx(4.113).margin(gain));
    CHECK(100 * front_depth(run.field("pressure_head"), spacing, on_nodes ? 0 : spacing / 2) ==
          Approx(56.48).margin(front));
    CHECK(run.result("probe.z50.water_content") == Approx(0.15638).margin(count == 41   ? 2e-3
                                                                          : count < 200 ? 1e-3
                                                                                        : 4e-4));
    CHECK(run.result("volume_error") == Approx(0).margin(1e-6));
    CHECK(run.result("top.volume") == Approx(-run.result("storage_change")).epsilon(1e-4));
}

TEST_CASE("both forms agree, and a strip gives what a column does")
{
    const Problem column =
        example("unsaturated/celia")
            .with({{"time.end", "6 h"}, {"time.max_step", ""}, {"time.steps", "200"}, {"time.grading", "2"}});
    CHECK(result_of(column.with({{"solver.form", "content"}}), "storage_change") == Approx(0.01740).margin(1.5e-4));
    CHECK(result_of(column.with({{"solver.scheme", "explicit"}, {"time.steps", ""}, {"time.grading", ""}}),
                    "storage_change") == Approx(0.01740).margin(1.5e-4));
    std::string text = column.text;
    Problem strip = column.with({{"grid.x", "0, 0.03"}, {"grid.cells", "3, 200"}});
    strip.text = text.substr(0, text.find("[probe"));
    CHECK(result_of(strip, "storage_change") == Approx(0.03 * result_of(column, "storage_change")).epsilon(1e-6));
}

TEST_CASE("absorption is of second order in space and first in time")
{
    const Problem sine = written("unsaturated", "[grid]\nx = 0, 1\n[soil]\ndiffusivity = 1\n[initial]\nwater_content = "
                                                "0.3 + 0.1*cos(pi*x)\n[time]\nend = 0.1\n[exact]\n"
                                                "water_content = 0.3 + 0.1*cos(pi*x)*exp(-pi^2*t)\n")
                             .with({{"solver.scheme", GENERATE("backward-euler", "explicit")}});
    CHECK(std::log2(result_of(sine.with({{"grid.cells", "10"}, {"time.steps", "25"}}), "error_l2") /
                    result_of(sine.with({{"grid.cells", "20"}, {"time.steps", "100"}}), "error_l2")) ==
          Approx(2).margin(0.1));
}

TEST_CASE("a diffusivity may be a table")
{
    const Folder folder;
    const std::string table = folder.write("d.csv", "theta,D [cm2/s]\n0,0\n1,5000\n");
    const Problem philip = example("unsaturated/philip");
    CHECK(result_of(philip.with({{"soil.diffusivity", table}}), "storage_change") ==
          Approx(result_of(philip.with({{"soil.diffusivity", "theta/2"}}), "storage_change")));
}

TEST_CASE("steady rain over a water table is Gardner's profile, by time or at once")
{
    const Problem one =
        example("unsaturated/layers")
            .with({{"soil.upper.conductivity", "10 cm/d"}, {"exact.pressure_head", "ln(0.2 + 0.8*exp(-4*y))/4"}});
    CHECK(result_of(one, "error_max") < 1e-4);
    Run steady(
        example("unsaturated/layers").with({{"time.end", ""}, {"initial.level", ""}, {"exact.flux_y", "-0.02/86400"}}));
    CHECK(steady.finish().result("error_max") < 3e-4);
    CHECK(steady.result("flux_y.error_max") < 1e-14);
    // Rain over free drainage wets the soil until it conducts just that.
    CHECK(result_of(example("unsaturated/ponding").with({{"time.end", ""}, {"boundary.top.rate", "2 cm/d"}}),
                    "mean_pressure_head") == Approx(std::log(0.2) / 4));
}

TEST_CASE("a surface ponds when it should, and takes all the rain again later")
{
    // For Gardner's soil the equation is linear, and a dry column ponds when rate*f(tau) = conductivity (Braester
    // 1973).
    const double tau = 0.02,
                 ratio = 1 / (0.5 * std::erfc(-std::sqrt(tau)) + 2 * std::sqrt(tau / M_PI) * std::exp(-tau) -
                              (0.5 + 2 * tau) * std::erfc(std::sqrt(tau)));
    const double ponds = tau * 4 * 0.35 / (4 * 0.1 / 86400);
    Run run(example("unsaturated/ponding")
                .with({{"grid.cells", ""},
                       {GENERATE("grid.cells", "grid.nodes"), "500"},
                       {"initial.pressure_head", "-3"},
                       {"time.end", exactly(4 * ponds)},
                       {"boundary.top.rate",
                        "(t < " + exactly(3 * ponds) + " ? " + exactly(ratio) + " : 0.5)*0.1/86400"}}));
    CHECK(run.advance(0.97 * ponds).result("runoff") == 0);
    CHECK(run.advance(1.03 * ponds).result("runoff") > 0);
    const double runoff = run.advance(3 * ponds).result("runoff");
    CHECK(runoff + run.result("volume_in") == Approx(3 * ponds * ratio * 0.1 / 86400));
    CHECK(run.result("max_pressure_head") <= 0);
    CHECK(run.finish().result("runoff") == runoff);
    CHECK(run.result("volume_error") == Approx(0).margin(1e-6));
}

TEST_CASE("evaporation is limited by what the soil can bring up")
{
    // Gardner (1958): from a table at depth L, at most K/(exp(alpha L) - 1).
    const Problem dry = example("unsaturated/layers")
                            .with({{"soil.upper.conductivity", "10 cm/d"},
                                   {"grid.cells", "2000"},
                                   {"boundary.top.rate", "-1 cm/d"},
                                   {"boundary.top.driest_head", "-3"},
                                   {"time.end", ""}});
    CHECK(result_of(dry, "evaporation") == Approx(0.1 / 86400 / (std::exp(4) - 1)).epsilon(0.01));
    CHECK(result_of(dry.with({{"boundary.top.rate", "-1 mm/d"}}), "evaporation") == Approx(0.001 / 86400));
}

TEST_CASE("a dam with a seepage face passes Dupuit's discharge", "[large]")
{
    // Charny (1951) proved it exact for a sharp water table. The capillary fringe adds about (H1 - H2)/alpha to H^2/2.
    Run run(written("unsaturated",
                    "[grid]\nx = 0, 5\ny = 0, 5\ncells = 40, 40\n[soil]\nlaw = gardner\nsaturated_content = 0.3\nalpha "
                    "= 8\nconductivity = 1e-5\n[initial]\nlevel = 4\n"
                    "[boundary.left]\ntype = seepage\nlevel = 4\n[boundary.right]\ntype = seepage\nlevel = 1\n"));
    CHECK(run.finish().result("right.discharge") == Approx(1e-5 * (7.5 + 3.0 / 8) / 5).epsilon(0.03));
    CHECK(run.result("volume_error") == Approx(0).margin(1e-6));
}

TEST_CASE("Tracy's steady state is met on cells and on a coarse warped grid")
{
    Run run(example("unsaturated/tracy").with({{"time.end", "20 d"}, {"time.max_step", "0.5 d"}}));
    run.finish();
    for (const auto &[probe, head] :
         std::map<std::string, double>{{"high", -4.240}, {"middle", -12.741}, {"aside", -25.497}, {"low", -21.504}})
        CHECK(100 * run.result("probe." + probe + ".pressure_head") == Approx(head).margin(0.25));
    Run warped(example("unsaturated/warped-tracy")
                   .with({{"grid.cells", "20, 20"}, {"time.end", "30 d"}, {"time.max_step", "0.5 d"}}));
    CHECK(100 * warped.finish().result("probe.centre.pressure_head") == Approx(-21.504).margin(0.8));
    CHECK(100 * warped.result("error_l1") < 1.2);
}

static Problem warped_square(double side, int cells, const std::string &sections)
{
    const std::string bend =
        exactly(0.05 * side) + "*sin(2*pi*x/" + exactly(side) + ")*sin(2*pi*y/" + exactly(side) + ")";
    return written("unsaturated", "[grid]\nx = 0, " + exactly(side) + "\ny = -" + exactly(side) +
                                      ", 0\ncells = " + exactly(cells) + "," + exactly(cells) + "\nnode_x = x - " +
                                      bend + "\nnode_y = y + " + bend + "\n" + sections);
}

TEST_CASE("absorption on a warped grid follows that in a column")
{
    const auto [cells, bound] = GENERATE(table<int, double>({{20, 6e-3}, {40, 3e-3}}));
    const Folder folder;
    const Problem column =
        example("unsaturated/absorption").with({{"grid.cells", ""}, {"grid.nodes", "1001"}, {"time.steps", "1000"}});
    const Field profile = Run(column).finish().field("water_content");
    std::string table = "y,water_content\n";
    for (size_t k = profile.size(); k-- > 0;)
        table += exactly(-0.00025 * static_cast<double>(k)) + "," + exactly(profile[k]) + "\n";
    Run run(warped_square(0.25, cells,
                          "[soil]\ndiffusivity = 1e-7*exp(10*theta)\n[initial]\nwater_content = "
                          "0.1\n[boundary.top]\ntype = fixed\nwater_content = 0.4\n"
                          "[time]\nend = 1600\nsteps = 100\ngrading = 2\n[exact]\nwater_content = " +
                              folder.write("profile.csv", table) + "\n"));
    CHECK(run.finish().result("error_max") < bound);
    CHECK(run.result("storage_change") == Approx(0.25 * 0.000510103 * 40).epsilon(0.003));
    CHECK_THAT(run.messages(), !Contains("negative weight"));
}

TEST_CASE("soil at rest stays so on a warped grid")
{
    Run run(warped_square(1, 20,
                          "[soil]\nsaturated_content = 0.4\nalpha = 3\nn = 2\nconductivity = 1e-5\n[initial]\nlevel = "
                          "-0.7\n[boundary.top]\ntype = fixed\npressure_head = -0.7\n"
                          "[time]\nend = 1 d\nsteps = 5\n[exact]\npressure_head = -0.7 - y\n"));
    CHECK(run.finish().result("error_max") < 1e-12);
    CHECK(run.result("volume_error") == Approx(0).margin(1e-6));
}

TEST_CASE("fvunsat is as printed, within the print's own error")
{
    const auto [scheme, step] = GENERATE(
        table<std::string, double>({{"backward-euler", 0.01}, {"explicit", 0.005}, {"centre-gradient", 0.005}}));
    const Problem problem = example("unsaturated/fvunsat")
                                .with({{"solver.scheme", scheme},
                                       {"time.step", exactly(60 * step)},
                                       {"time.steps", exactly(std::round(9.99 / step))}});
    Run run(problem);
    const Field content = run.finish().field("water_content");
    const std::vector<Field> rows = data_table("fvunsat.csv");
    double mean = 0;
    for (size_t k = 0; k < rows.size(); k++) {
        const double found = content[(28 - k / 20) * 20 + k % 20];
        mean += std::abs(found - rows[k][0]) / 60;
        if (scheme == "centre-gradient")
            continue;
        CHECK(found == Approx(rows[k][0]).margin(rows[k][0] > 0.4 ? 0.02 : 0.06));
        CHECK(found == Approx(rows[k][1]).margin(1e-3));
    }
    CHECK(mean < (scheme == "centre-gradient" ? 0.02 : 0.01));
    CHECK(run.result("volume_error") == Approx(0).margin(1e-8));
    if (scheme == "explicit")
        CHECK_THAT(refusal(problem.with({{"time.step", "0.012 min"}})), Contains("allows 0.68"));
}

TEST_CASE("the uptake of fvunsat falls as its grid is refined", "[large]")
{
    CHECK(1e4 * result_of(example("unsaturated/fvunsat").with({{"grid.nodes", "39, 57"}}), "storage_change") ==
          Approx(44.58).margin(0.1));
}

TEST_CASE("soil keeps its balance with every kind of port")
{
    const Settings variant = GENERATE(
        Settings{}, Settings{{"time.steps", ""}}, Settings{{"grid.geometry", "axisymmetric"}, {"grid.x", "0.1, 0.6"}},
        Settings{{"grid.node_y", "y*(1 + 0.2*x)"}},
        Settings{{"grid.active", "y < -0.2*x"}, {"boundary.top.reach", "surface"}, {"source.drip.at", "0.3, -0.2"}});
    Run run(from_file(source("tests/data/soil.ini")).with(variant));
    CHECK(run.finish().result("volume_error") == Approx(0).margin(1e-6));
    CHECK(run.result("runoff") > 0);
    CHECK(run.result("drainage") > 0);
    CHECK(run.result("max_water_content") <= 0.4);
}

TEST_CASE("storms and droughts converge in every textural class", "[large]")
{
    // Carsel and Parrish (1988): sand, loam, silt, silty clay loam and clay, in 1/m and cm/d.
    const auto [alpha, n, conductivity] = GENERATE(table<double, double, double>(
        {{14.5, 2.68, 712.8}, {3.6, 1.56, 24.96}, {1.6, 1.37, 6}, {1, 1.23, 1.68}, {0.8, 1.09, 4.8}}));
    const std::string start = GENERATE("-50", "-1", "0");
    INFO("n = " << n << " from " << start);
    Run run(written("unsaturated", "[grid]\ny = -1, 0\ncells = 100\n[soil]\nresidual_content = 0.06\nsaturated_content "
                                   "= 0.42\n[boundary.top]\ntype = rain\n"
                                   "rate = mod(t, 86400) < 20000 ? 30 : -0.3 [mm/h]\n[boundary.bottom]\ntype = "
                                   "free-drainage\n[time]\nend = 3 d\n")
                .with({{"soil.alpha", exactly(alpha)},
                       {"soil.n", exactly(n)},
                       {"soil.conductivity", exactly(conductivity) + " cm/d"},
                       {"initial.pressure_head", start}}));
    CHECK(run.finish().result("volume_error") == Approx(0).margin(1e-6));
    CHECK(run.result("steps") < 5000);
}

TEST_CASE("a soil that makes no sense is refused, and a flow that it cannot meet exits 3")
{
    const Problem layers = example("unsaturated/layers"), philip = example("unsaturated/philip");
    CHECK_THAT(refusal(layers.with({{"solver.form", "content"}})), Contains("one uniform soil"));
    CHECK_THAT(refusal(layers.with({{"initial.level", ""}, {"initial.water_content", "0.45"}})),
               Contains("water_content is 0.45") && Contains("at most 0.4"));
    CHECK_THAT(refusal(layers.with({{"initial.water_content", "0.2"}})), Contains("not both"));
    CHECK_THAT(refusal(layers.with({{"soil.alpha", ""}})), Contains("needs the key \"alpha\""));
    CHECK_THAT(refusal(layers.with({{"soil.n", "2"}})), Contains("n does not go with law = gardner"));
    CHECK_THAT(refusal(layers.with({{"soil.upper.residual_content", "0.5"}})), Contains("not above residual_content"));
    CHECK_THAT(refusal(layers.with({{"boundary.left.type", "closed"}})), Contains("only a bottom and a top"));
    CHECK_THAT(refusal(philip.with({{"initial.water_content", ""}, {"initial.pressure_head", "-1"}})),
               Contains("has no pressure head"));
    CHECK_THAT(refusal(philip.with({{"soil.diffusivity", "0.5 - theta"}})), Contains("at theta = 0.5"));
    const Run overfilled(example("unsaturated/ponding")
                             .with({{"boundary.top.type", "flux"},
                                    {"boundary.top.rate", ""},
                                    {"boundary.top.flux", "1e-4"},
                                    {"boundary.bottom.type", "closed"}}));
    rhei_error error;
    CHECK(rhei_run_finish(overfilled.get(), &error) == RHEI_DIVERGED);
    CHECK_THAT(error.message, Contains("does not converge"));
    const Run overwetted(philip.with(
        {{"boundary.left.type", "flux"}, {"boundary.left.water_content", ""}, {"boundary.left.flux", "5"}}));
    CHECK(rhei_run_finish(overwetted.get(), &error) == RHEI_DIVERGED);
    CHECK_THAT(error.message, Contains("outside the soil's range"));
}
