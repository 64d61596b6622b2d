// The transport model. Figures without a source are those of an independent program of the same scheme.
#include "support.hpp"

#include <algorithm>

static Problem with_scheme(const std::string &name, const std::string &scheme)
{
    return example("transport/" + name).with({{"solver.scheme", scheme}});
}

static double highest(const Field &field) { return *std::max_element(field.begin(), field.end()); }

TEST_CASE("Couette flow starts as Soulis prints it and as the series has it")
{
    Run crank(with_scheme("couette", "crank-nicolson"));
    CHECK(crank.finish().result("probe.node2.concentration") == Approx(2.87036e-5).margin(1.5e-6));
    CHECK(crank.result("probe.node49.concentration") == Approx(0.0943612).margin(1.5e-6));
    CHECK(crank.result("error_max") < 2e-5);
    CHECK(result_of(with_scheme("couette", "crank-nicolson").with({{"time.step", "0.1"}}), "error_max") < 2e-4);
    CHECK(result_of(with_scheme("couette", "dufort-frankel"), "error_max") < 2e-5);
    CHECK(result_of(with_scheme("couette", "euler").with({{"time.end", "10"}}), "probe.node2.concentration") ==
          Approx(0.00197382).margin(4e-6));
    CHECK(result_of(with_scheme("couette", "crank-nicolson").with({{"time.end", "10"}}), "probe.node2.concentration") ==
          Approx(0.00197308).margin(4e-6));
}

TEST_CASE("the textbook's schemes overshoot a step by what they should")
{
    const auto [name, peak, node] =
        GENERATE(table<std::string, double, int>({{"lax-wendroff", 1.1661, 20}, {"maccormack", 1.0891, 24}}));
    const Field values =
        Run(example("transport/step-" + name).with({{"time.steps", "40"}})).finish().field("concentration");
    CHECK(highest(values) == Approx(peak).margin(1e-4));
    CHECK(values[node - 1] == highest(values));
}

TEST_CASE("each scheme of advection has its error and its order")
{
    const auto [scheme, coarse, fine] =
        GENERATE(table<std::string, double, double>({{"upwind", 5.985e-2, 3.066e-2},
                                                     {"lax", 0.1632, 0.0876},
                                                     {"leapfrog", 1.975e-3, 4.935e-4},
                                                     {"runge-kutta", 2.632e-3, 6.580e-4},
                                                     {"lax-wendroff", 9.857e-3, 2.467e-3},
                                                     {"maccormack", 1.973e-3, 4.934e-4},
                                                     {"bounded", 8.87e-4, 1.81e-4}}));
    INFO(scheme);
    CHECK(result_of(with_scheme("sine", scheme), "error_l1") == Approx(coarse).epsilon(0.02));
    CHECK(result_of(with_scheme("sine", scheme).with({{"parameters.n", "200"}}), "error_l1") ==
          Approx(fine).epsilon(0.02));
}

// A wave that drifts, spreads and decays on a periodic square, for the schemes that take diffusion.
static Problem drifting_wave(const std::string &scheme, int cells, int steps)
{
    return written(
               "transport",
               "[grid]\nx = 0, 1\ny = 0, 1\n[physics]\nu = 0.5\nv = -0.25\ndiffusivity = 0.02\ndecay = 0.3\n[initial]\n"
               "concentration = sin(2*pi*x)*cos(2*pi*y)\n[boundary]\ntype = periodic\n[time]\nend = 0.25\n[exact]\n"
               "concentration = sin(2*pi*(x - 0.5*t))*cos(2*pi*(y + 0.25*t))*exp(-(0.3 + 0.16*pi^2)*t)\n")
        .with({{"grid.cells", exactly(cells) + "," + exactly(cells)},
               {"time.steps", exactly(steps)},
               {"solver.scheme", scheme}});
}

TEST_CASE("each scheme of advection and diffusion has its order")
{
    // Where the step shrinks by 4, Euler's error of first order in time keeps pace with that in space.
    const auto [scheme, refinement, order] = GENERATE(table<std::string, int, double>({{"euler", 4, 2},
                                                                                       {"dufort-frankel", 4, 2},
                                                                                       {"backward-euler", 4, 2},
                                                                                       {"upwind", 4, 1},
                                                                                       {"crank-nicolson", 2, 2},
                                                                                       {"adi", 2, 2},
                                                                                       {"maccormack", 4, 2},
                                                                                       {"runge-kutta", 4, 2}}));
    INFO(scheme);
    Run coarse(drifting_wave(scheme, 24, 20)), fine(drifting_wave(scheme, 48, 20 * refinement));
    CHECK(std::log2(coarse.finish().result("error_l2") / fine.finish().result("error_l2")) ==
          Approx(order).margin(0.15));
    CHECK(fine.result("mass_error") == Approx(0).margin(1e-10));
}

TEST_CASE("each scheme in time has its order")
{
    const auto [scheme, order] = GENERATE(table<std::string, double>({{"euler", 1},
                                                                      {"backward-euler", 1},
                                                                      {"crank-nicolson", 2},
                                                                      {"adi", 2},
                                                                      {"maccormack", 2},
                                                                      {"dufort-frankel", 2},
                                                                      {"bounded", 3},
                                                                      {"split", 3},
                                                                      {"runge-kutta", 4}}));
    INFO(scheme);
    const Problem tank = written("transport", "[grid]\nx = 0, 1\ncells = 1\n[physics]\ndecay = 1\nsource = cos(t) + "
                                              "sin(t)\n[time]\nend = 1\n[exact]\nconcentration = sin(t)\n")
                             .with({{"solver.scheme", scheme}});
    CHECK(std::log2(result_of(tank.with({{"time.steps", "20"}}), "error_max") /
                    result_of(tank.with({{"time.steps", "40"}}), "error_max")) == Approx(order).margin(0.15));
}

TEST_CASE("each steady differencing has its order")
{
    const auto [convection, order] = GENERATE(table<std::string, double>(
        {{"upwind", 1}, {"central", 2}, {"hybrid", 2}, {"power-law", 2}, {"quick", 2}, {"bounded", 2}}));
    INFO(convection);
    const Problem layer = written("transport", "[grid]\nx = 0, 1\n[physics]\nu = 1\ndiffusivity = "
                                               "0.2\n[boundary]\ntype = fixed\nconcentration = x\n[exact]\n"
                                               "concentration = (exp(5*x) - 1)/(exp(5) - 1)\n")
                              .with({{"solver.convection", convection}});
    const double found = std::log2(result_of(layer.with({{"grid.nodes", "81"}}), "error_l2") /
                                   result_of(layer.with({{"grid.nodes", "161"}}), "error_l2"));
    // The power law is within 1 % of the exact weights, and what it leaves is of first order but small.
    if (convection == "power-law")
        CHECK(result_of(layer.with({{"grid.nodes", "11"}}), "error_max") < 2e-3);
    else
        CHECK(found == Approx(order).margin(0.15));
}

TEST_CASE("a shock of Burgers's equation moves at half its height")
{
    const std::string scheme = GENERATE("upwind", "lax", "lax-wendroff", "maccormack", "bounded");
    INFO(scheme);
    Run run(with_scheme("burgers", scheme).with({{"time.step", scheme == "bounded" ? "0.004" : "0.005"}}));
    CHECK(run.finish().result("probe.behind.concentration") > 0.5);
    CHECK(run.result("probe.ahead.concentration") < 0.5);
}

TEST_CASE("a transonic rarefaction of Burgers's equation opens")
{
    CHECK(result_of(written("transport", "[grid]\nx = -1, 1\ncells = 200\n[physics]\nflux = burgers\nu = "
                                         "1\n[initial]\nconcentration = sign(x)\n[boundary]\ntype = open\n"
                                         "[time]\nend = 0.5\n[exact]\nconcentration = max(-1, min(1, x/t))\n"),
                    "error_l1") < 0.01);
}

TEST_CASE("the salinity converges to the solution of Ogata and Banks")
{
    const auto [nodes, step, bound] =
        GENERATE(table<int, int, double>({{100, 1000, 0.4}, {397, 125, 0.03}, {991, 25, 0.005}}));
    Run run(example("transport/salinity")
                .with({{"grid.nodes", exactly(nodes)}, {"time.step", exactly(step)}, {"time.end", "5e5"}}));
    CHECK(run.advance(5e4).result("error_max") < bound);
    CHECK(run.finish().result("error_max") < bound);
    Run central(with_scheme("decay", "crank-nicolson").with({{"time.step", "0.25"}}));
    CHECK(central.finish().result("probe.x50.concentration") == Approx(0.37292).margin(1e-3));
}

TEST_CASE("a rotating Gaussian keeps within its errors", "[large]")
{
    const Settings plain = {{"parameters.e", "0"}, {"parameters.k", "0"}}, coarse = {{"grid.cells", "64, 64"}};
    CHECK(result_of(example("transport/gaussian").with(plain).with(coarse), "error_max") < 0.3);
    CHECK(result_of(example("transport/gaussian").with(plain), "error_max") < 0.11);
    CHECK(result_of(example("transport/gaussian").with(coarse), "error_max") < 0.085);
    for (const auto &[cells, bound] : std::map<int, double>{{64, 0.17}, {128, 0.055}, {256, 0.014}})
        CHECK(result_of(with_scheme("gaussian", "adi")
                            .with({{"grid.cells", exactly(cells) + "," + exactly(cells)},
                                   {"time.steps", exactly(2 * cells)}}),
                        "error_max") < bound);
}

TEST_CASE("a drifting puff keeps within its errors", "[large]")
{
    const Settings round = {{"parameters.along", "0.1"},
                            {"parameters.across", "0.1"},
                            {"physics.transverse_diffusivity", ""}},
                   coarse = {{"grid.cells", "80, 80"}};
    for (const char *scheme : {"bounded", "split"}) {
        CHECK(result_of(with_scheme("puff", scheme).with(round).with(coarse), "error_max") < 6e-3);
        CHECK(result_of(with_scheme("puff", scheme).with(round), "error_max") < 6e-4);
    }
    CHECK(result_of(with_scheme("puff", "adi").with(round).with(coarse).with({{"time.step", "1"}}), "error_max") <
          0.013);
    CHECK(result_of(with_scheme("puff", "adi").with(round).with({{"time.step", "0.5"}}), "error_max") < 3.5e-3);
    CHECK(result_of(with_scheme("puff", "maccormack").with(round).with(coarse).with({{"time.step", "0.1"}}),
                    "error_max") < 0.013);
    CHECK(result_of(with_scheme("puff", "maccormack").with(round).with({{"time.step", "0.1"}}), "error_max") < 3.5e-3);
    CHECK(result_of(example("transport/puff").with(coarse), "error_max") < 0.025);
    CHECK(result_of(example("transport/adi").with({{"grid.cells", "128, 128"}, {"time.steps", "40"}}), "error_max") <
          3e-7);
}

TEST_CASE("dispersivities give the tensor that diffusivities do")
{
    const Problem puff = example("transport/puff").with({{"grid.cells", "40, 40"}, {"time.end", "30"}});
    const Problem by_speed = puff.with({{"physics.diffusivity", ""},
                                        {"physics.transverse_diffusivity", ""},
                                        {"physics.dispersivity", "along/sqrt(0.08)"},
                                        {"physics.transverse_dispersivity", "across/sqrt(0.08)"}});
    const Field bounded = Run(puff).finish().field("concentration");
    CHECK(largest_difference(bounded, Run(by_speed).finish().field("concentration")) < 1e-12);
    const Problem implicit = by_speed.with({{"solver.scheme", "crank-nicolson"},
                                            {"solver.convection", "quick"},
                                            {"time.step", "2"},
                                            {"grid.cells", "80, 80"}});
    CHECK(result_of(implicit, "error_max") < 0.05);
}

TEST_CASE("the problem of Smith and Hutton holds at each Peclet number", "[large]")
{
    const auto [peclet, tolerance, profile] = GENERATE(table<std::string, double, Field>(
        {{"10", 0.012, {1.3990, 1.1444, 0.9454, 0.7741, 0.6205, 0.4797, 0.3492, 0.2271, 0.1116}},
         {"1000", 3e-3, {2.0000, 1.9998, 1.9920, 1.8266, 0.9669, 0.1468, 0.0059, 0.0001, 0}},
         {"1e6", 3e-3, {2.0000, 2.0000, 1.9993, 1.9640, 1.0000, 0.0360, 0.0007, 0, 0}}}));
    Run run(example("transport/smith-hutton").with({{"physics.diffusivity", "1/" + peclet}}));
    run.finish();
    for (size_t k = 0; k < profile.size(); k++)
        CHECK(run.result("probe.x" + std::to_string(k + 1) + ".concentration") == Approx(profile[k]).margin(tolerance));
    CHECK(run.result("min_concentration") > -1e-9);
    CHECK(run.result("max_concentration") <= 2);
}

TEST_CASE("every scheme keeps its balance with every kind of term")
{
    const std::string scheme = GENERATE("bounded", "euler", "upwind", "crank-nicolson", "backward-euler", "maccormack",
                                        "runge-kutta", "adi", "split");
    const std::string points = GENERATE("grid.cells", "grid.nodes");
    INFO(scheme << " on " << points);
    Run run(from_file(source("tests/data/transport.ini"))
                .with({{"grid.cells", ""}, {points, "15, 11"}, {"solver.scheme", scheme}}));
    CHECK(run.finish().result("mass_error") == Approx(0).margin(1e-9));
    CHECK(run.result("child.mass_error") == Approx(0).margin(1e-9));
    CHECK(run.result("child.mass_in") > 0.4 * run.result("mass_decayed"));
}

TEST_CASE("a uniform concentration stays so on any grid")
{
    const Settings grid = GENERATE(Settings{{"grid.x_spacing", "exp(x)"}, {"grid.y_spacing", "2 - y"}},
                                   Settings{{"grid.geometry", "axisymmetric"}},
                                   Settings{{"grid.node_x", "x + 0.1*sin(3*y)"}, {"grid.node_y", "y + 0.05*sin(5*x)"}},
                                   Settings{{"grid.node_x", "-x"}},
                                   Settings{{"grid.active", "hypot(x - 0.5, y - 0.5) > 0.2"},
                                            {"physics.stream_function", "max(hypot(x - 0.5, y - 0.5), 0.3)"}});
    const Problem problem =
        written("transport", "[grid]\nx = 0, 1\ny = 0, 1\ncells = 14, 12\n[physics]\nstream_function = y^2*(1 + "
                             "x)\ncapacity = 2 + x*y\ndiffusivity = 0.01\n"
                             "[initial]\nconcentration = 3\n[boundary]\ntype = inflow\nconcentration = 3\n[time]\nend "
                             "= 0.2\n[exact]\nconcentration = 3\n")
            .with(grid);
    Run run(problem.with({{"solver.scheme", GENERATE("bounded", "crank-nicolson")}}));
    CHECK(run.finish().result("error_max") < 1e-9);
    CHECK_THAT(run.messages(), !Contains("do not add up"));
}

TEST_CASE("steady transport is of second order on stretched and axisymmetric and fitted grids")
{
    const Settings grid = GENERATE(
        Settings{{"grid.x_spacing", "exp(x)"}, {"grid.y_spacing", "2 - y"}},
        Settings{{"grid.geometry", "axisymmetric"}, {"physics.source", "-2"}},
        Settings{{"grid.node_x", "x + 0.05*sin(pi*x)*sin(2*pi*y)"}, {"grid.node_y", "y + 0.05*sin(2*pi*x)*sin(pi*y)"}});
    const Problem problem =
        written(
            "transport",
            "[grid]\nx = 0, 1\ny = 0, 1\n[physics]\nu = 1\ndiffusivity = 0.5\nsource = -1\n[boundary]\ntype = fixed\n"
            "concentration = exp(2*x) + y^2\n[solver]\nconvection = central\n[exact]\nconcentration = exp(2*x) + y^2\n")
            .with(grid);
    const double coarse = result_of(problem.with({{"grid.nodes", "17, 17"}}), "error_l2");
    CHECK(std::log2(coarse / result_of(problem.with({{"grid.nodes", "33, 33"}}), "error_l2")) ==
          Approx(2).margin(0.25));
}

TEST_CASE("a line gives what a strip does, along either axis")
{
    const Problem line = example("transport/decay").with({{"grid.cells", "60"}, {"time.step", "0.5"}});
    const Field expected = Run(line).finish().field("concentration");
    CHECK(largest_difference(
              expected, Run(line.with({{"grid.y", "0, 7"}, {"grid.cells", "60, 1"}})).finish().field("concentration")) <
          1e-13);
    const Problem upright =
        written("transport", "[grid]\ny = 0, 200\ncells = 60\n[physics]\nv = 0.5\ndiffusivity = 1\ndecay = "
                             "0.005\n[boundary.bottom]\ntype = fixed\n"
                             "concentration = 1\n[boundary.top]\ntype = open\n[time]\nend = 100\nstep = 0.5\n");
    CHECK(largest_difference(expected, Run(upright).finish().field("concentration")) < 1e-13);
}

TEST_CASE("an inflow brings exactly its load, and arrivals are timed")
{
    Run run(
        written("transport",
                "[grid]\nx = 0, 100\ncells = 500\n[physics]\ncapacity = 4\ndischarge = 2\n[boundary.left]\ntype = "
                "inflow\nconcentration = t < 33.3 ? 5 : 0\n"
                "[boundary.right]\ntype = open\n[time]\nend = 120\n[output]\nthreshold = 2.5\n[probe.p]\nat = 30\n"));
    CHECK(run.finish().result("mass_in") == Approx(2 * 5 * 33.3).epsilon(1e-12));
    CHECK(run.result("probe.p.arrival_time") == Approx(60).margin(0.1));
    CHECK(run.field("arrival_time")[200] == Approx(80.2).margin(0.4));
    CHECK(std::isnan(run.field("arrival_time")[400]));
    CHECK(run.result("area_above") == Approx(0.5 * 33.3).margin(0.3));
    CHECK(run.field("max_concentration")[50] == Approx(5));
}

TEST_CASE("a decay chain follows Bateman's solution")
{
    Run run(written("transport", "[grid]\nx = 0, 1\ncells = 2\n[physics]\ndecay = 2\n[species.daughter]\nparent = "
                                 "concentration\nyield = 0.5\ndecay = 1\n[species.last]\n"
                                 "parent = daughter\n[initial]\nconcentration = 1\n[time]\nend = 1\nsteps = "
                                 "400\n[exact]\ndaughter = exp(-t) - exp(-2*t)\nlast = 0.5*(1 - exp(-t))^2\n")
                .with({{"solver.scheme", GENERATE("bounded", "crank-nicolson", "adi", "split", "maccormack")}}));
    CHECK(run.finish().result("daughter.error_max") < 1e-5);
    CHECK(run.result("last.error_max") < 1e-5);
}

TEST_CASE("transport runs on the discharges that groundwater has stored")
{
    const Folder folder;
    const std::string grid = "[grid]\nx = 0, 300\ny = 0, 200\ncells = 30, 20\nx_spacing = 1 + x/300\n";
    const Problem aquifer =
        written("groundwater", grid + "active = x < 250 || y < 150\n[aquifer]\ntype = unconfined\nconductivity = "
                                      "1e-3\n[boundary.left]\ntype = fixed\nhead = 12\n"
                                      "[boundary.right]\ntype = fixed\nhead = 10\n[well.in]\nat = 80, 100\nrate = "
                                      "-0.002\n[well.out]\nat = 200, 90\nrate = 0.004\n");
    Run(aquifer.into(folder / "water")).finish();
    const Problem plume =
        written("transport", grid + "[physics]\nflow = " + folder / "water/fields.nc" +
                                 "\nporosity = 0.25\ndispersivity = 5\n[boundary.left]\ntype = inflow\n"
                                 "concentration = 0\n[boundary.right]\ntype = open\n[well.in]\nat = 80, "
                                 "100\nconcentration = 7\n[time]\nend = 100 d\n");
    Run run(plume);
    CHECK(run.finish().result("mass_in") == Approx(0.002 * 7 * 8640000).epsilon(1e-7));
    CHECK(run.result("mass_out") > 0.3 * run.result("mass_in"));
    CHECK(run.result("mass_error") == Approx(0).margin(1e-12));
    CHECK(run.result("min_concentration") >= 0);
    CHECK(run.result("max_concentration") <= 7);
    CHECK(std::isnan(run.field("concentration").back()));
    Run uniform(plume.with(
        {{"initial.concentration", "7"}, {"boundary.left.concentration", "7"}, {"exact.concentration", "7"}}));
    CHECK(uniform.finish().result("error_max") < 1e-6);
    CHECK_THAT(refusal(plume.with({{"grid.x_spacing", ""}})), Contains("give both runs the same grid"));
    CHECK_THAT(refusal(plume.with({{"physics.porosity", ""}})), Contains("needs porosity"));
}

TEST_CASE("an unstable step is refused with the allowed one")
{
    const auto [name, scheme, step, allowed] =
        GENERATE(table<std::string, std::string, std::string, std::string>({{"couette", "euler", "0.0051", "0.005"},
                                                                            {"sine", "upwind", "0.0101", "0.01"},
                                                                            {"sine", "lax", "0.02", "0.01"},
                                                                            {"sine", "leapfrog", "0.02", "0.01"},
                                                                            {"sine", "lax-wendroff", "0.02", "0.01"},
                                                                            {"sine", "runge-kutta", "0.03", "0.028"},
                                                                            {"sine", "bounded", "0.006", "0.005"},
                                                                            {"sine", "split", "0.006", "0.005"},
                                                                            {"advdif", "maccormack", "1.3", "1.25"}}));
    const Problem problem = with_scheme(name, scheme).with({{"time.steps", ""}, {"time.end", "5"}});
    CHECK_THAT(refusal(problem.with({{"time.step", step}})),
               Contains("is unstable") && Contains("allows " + allowed + " s"));
    CHECK(result_of(problem.with({{"time.step", allowed}}), "max_concentration") < 1.1);
}

TEST_CASE("what transport cannot do is refused, and what is doubtful is warned of")
{
    CHECK_THAT(refusal(with_scheme("couette", "leapfrog")), Contains("dufort-frankel"));
    CHECK_THAT(refusal(with_scheme("couette", "lax")), Contains("advection alone"));
    CHECK_THAT(refusal(with_scheme("sine", "euler")), Contains("always unstable"));
    CHECK_THAT(refusal(with_scheme("puff", "adi")), Contains("use crank-nicolson"));
    CHECK_THAT(refusal(with_scheme("outfall", "maccormack")), Contains("is steady"));
    const Problem river = example("transport/decay");
    CHECK_THAT(refusal(river.with({{"physics.diffusivity", "-1"}})), Contains("must be at least 0"));
    CHECK_THAT(refusal(river.with({{"physics.capacity", "x - 50"}})), Contains("must be above 0"));
    CHECK_THAT(refusal(river.with({{"source.s.at", "300"}, {"source.s.load", "1"}})), Contains("outside the grid"));
    CHECK_THAT(refusal(river.with({{"boundary.right.type", "periodic"}})), Contains("\"left\" must be too"));
    CHECK_THAT(refusal(river.with({{"species.b.parent", "c"}})), Contains("parent \"c\""));
    CHECK_THAT(refusal(river.with({{"species.type.decay", "1"}})), Contains("cannot name a species"));
    CHECK_THAT(refusal(river.with({{"time.end", ""}, {"physics.u", "t"}})), Contains("is steady"));
    CHECK_THAT(refusal(example("transport/sine").with({{"time.end", ""}, {"time.steps", ""}})),
               Contains("needs a fixed value"));
    CHECK_THAT(Run(river.with({{"physics.u", "1 + x/100"}})).messages(), Contains("do not add up"));
    CHECK_THAT(Run(river.with({{"boundary.right.type", "closed"}})).messages(),
               Contains("crosses the closed boundary"));
    CHECK_THAT(Run(with_scheme("sine", "lax")).messages(), Contains("adds a diffusivity"));
    CHECK_THAT(Run(with_scheme("gaussian", "adi")).messages(), Contains("Peclet number"));
}

TEST_CASE("the corrections of a limiter converge on a sharp band", "[large]")
{
    const Problem band = written(
        "transport", "[grid]\nx = 0, 1\ny = 0, 1\ncells = 60, 60\n[physics]\nu = 1\nv = 0.6\n[boundary]\ntype = "
                     "open\n[boundary.left]\ntype = fixed\n"
                     "concentration = y > 0.2 && y < 0.5\n[boundary.bottom]\ntype = fixed\nconcentration = 0\n");
    Run run(band.with(GENERATE(Settings{}, Settings{{"time.end", "20"},
                                                    {"time.steps", "20"},
                                                    {"solver.scheme", "backward-euler"},
                                                    {"solver.convection", "bounded"}})));
    CHECK(run.finish().result("top.load") + run.result("right.load") == Approx(0.3).epsilon(1e-6));
    CHECK(run.result("max_concentration") < 1 + 1e-6);
    CHECK(run.result("min_concentration") > -1e-6);
}
