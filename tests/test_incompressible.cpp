// The incompressible model against published and exact solutions. Figures without a source are those of an independent
// program of the same scheme.
#include "support.hpp"

namespace
{

Problem flow(const std::string &name) { return example("incompressible/" + name); }

// The greatest difference from a table whose columns y and x are followed by u and v.
double cavity_error(Problem cavity, const std::string &name, size_t column)
{
    const std::vector<Field> rows = data_table(name);
    const size_t half = rows[0].size() / 2;
    for (size_t k = 0; k < rows.size(); k++)
        cavity = cavity.with({{"probe.u" + std::to_string(k) + ".at", "0.5, " + exactly(rows[k][0])},
                              {"probe.v" + std::to_string(k) + ".at", exactly(rows[k][half]) + ", 0.5"}});
    const Run run = Run(cavity).finish();
    double error = 0;
    for (size_t k = 0; k < rows.size(); k++)
        error = std::max({error, std::abs(run.result("probe.u" + std::to_string(k) + ".u") - rows[k][column]),
                          std::abs(run.result("probe.v" + std::to_string(k) + ".v") - rows[k][half + column])});
    return error;
}

Problem cavity(int reynolds, int cells, double stretch)
{
    return flow("cavity").with({{"parameters.reynolds", exactly(reynolds)},
                                {"parameters.n", exactly(cells)},
                                {"parameters.stretch", exactly(stretch)}});
}

struct Expansion {
    double reattachment, recovery, least_u, most_k, axis_u, nusselt, iterations;
};

// In step heights of 0.05 m and the jet's 30 m/s.
void check_expansion(const Run &run, const std::string &wall, const Expansion &expected)
{
    CHECK(run.result(wall + ".reattachment") / 0.05 == Approx(expected.reattachment).epsilon(0.02));
    CHECK(run.result(wall + ".pressure_rise") / 540 == Approx(expected.recovery).margin(0.003));
    CHECK(run.result("min_u") / 30 == Approx(expected.least_u).epsilon(0.03));
    CHECK(run.result("max_k") / 900 == Approx(expected.most_k).epsilon(0.03));
    CHECK(run.result("probe.axis.u") / 30 == Approx(expected.axis_u).epsilon(0.02));
    if (expected.nusselt > 0)
        CHECK(run.result(wall + ".max_nusselt") == Approx(expected.nusselt).epsilon(0.03));
    CHECK(run.result("iterations") <= 2 * expected.iterations);
    CHECK(std::abs(run.result("heat_error")) < 1e-4);
    CHECK(std::abs(run.result("mass_error")) < 1e-6);
}

Problem coarse_expansion() { return flow("expansion").with({{"grid.cells", "100, 20"}}); }

Problem teach(const Problem &problem)
{
    return problem.with({{"solver.preset", "teach"}, {"boundary.right.type", "outflow"}});
}

// A turbulent channel with a warm rib, along x or along y. A frame of blocks may stand in for its walls.
Problem ribbed_channel(bool upright, bool framed)
{
    const std::string along = upright ? "y" : "x", across = upright ? "x" : "y";
    const std::string frame = "[block.floor]\n" + across + " = -1, 0\n[block.roof]\n" + across + " = 0.1, 1\n";
    return written("incompressible",
                   "[grid]\n" + along + " = 0, 1\n" + along + "_cells = 40\n" + across +
                       (framed ? " = -0.02, 0.13\n" : " = 0, 0.1\n") + across +
                       (framed ? "_cells = 15" : "_cells = 10") +
                       "\n[fluid]\ndensity = 1.2\nviscosity = 1.8e-5\nheat_capacity = 1005\nprandtl = 0.71\n"
                       "[physics]\nturbulence = k-epsilon\n[solver]\ntolerance = 1e-9\n" +
                       (upright ? "[boundary.bottom]\nv" : "[boundary.left]\nu") +
                       " = 10\ntype = inlet\ntemperature = 20\n[boundary." + (upright ? "top" : "right") +
                       "]\ntype = pressure\n[block.rib]\ntemperature = 80\n" + along + " = 0.2, 0.25\n" + across +
                       " = 0, 0.03\n" + (framed ? frame : ""));
}

} // namespace

TEST_CASE("the sudden expansion on a coarse grid")
{
    check_expansion(Run(coarse_expansion()).finish(), "top", {8.17, 0.3722, -0.206, 0.0536, 0.575, 722, 199});
}

TEST_CASE("the sudden expansion on a fine grid", "[large]")
{
    check_expansion(Run(flow("expansion").with({{"grid.cells", "400, 80"}})).finish(), "top",
                    {9.12, 0.3745, -0.184, 0.0523, 0.673, 691, 1107});
}

TEST_CASE("the sudden expansion after an inlet pipe", "[large]")
{
    const Problem problem = flow("expansion")
                                .with({{"grid.x", "-0.4, 2"},
                                       {"grid.cells", "240, 40"},
                                       {"block.pipe.x", "-0.4, 0"},
                                       {"block.pipe.y", "0.05, 0.1"}});
    check_expansion(Run(problem).finish(), "top", {9.40, 0.3800, -0.182, 0.0540, 0.699, 0, 335});
}

TEST_CASE("the sudden expansion with the settings of TEACH", "[large]")
{
    check_expansion(Run(teach(coarse_expansion())).finish(), "top", {7.92, 0.3729, -0.197, 0.0537, 0.577, 496, 1400});
    check_expansion(Run(teach(flow("expansion"))).finish(), "top", {8.54, 0.3739, -0.188, 0.0524, 0.636, 516, 3387});
}

TEST_CASE("the eddy depends neither on the outlet nor on the method nor on the start", "[large]")
{
    const Settings other = GENERATE(Settings{{"boundary.right.type", "outflow"}}, Settings{{"solver.method", "simple"}},
                                    Settings{{"boundary.right.pressure", "1e5"}, {"initial.k", "0.1"}});
    CHECK(result_of(coarse_expansion().with(other), "top.reattachment") ==
          Approx(result_of(coarse_expansion(), "top.reattachment")).epsilon(0.001));
}

TEST_CASE("the defaults converge on other expansions", "[large]")
{
    const auto [radius, viscosity, swirl] = GENERATE(table<std::string, std::string, std::string>(
        {{"0.02", "1.9e-5", "0"}, {"0.08", "3e-6", "0"}, {"0.05", "2e-4", "0"}, {"0.05", "1.9e-5", "1200*y"}}));
    const Run run =
        Run(coarse_expansion().with(
                {{"boundary.jet.range", "0, " + radius}, {"fluid.viscosity", viscosity}, {"boundary.jet.w", swirl}}))
            .finish();
    CHECK(std::abs(run.result("heat_error")) < 1e-3);
    CHECK(run.result("pressure_loss") > 0);
}

TEST_CASE("the driven cavity at Re 100") { CHECK(cavity_error(cavity(100, 64, 0), "ghia.csv", 1) < 0.012); }

TEST_CASE("the driven cavity at Re 1000", "[large]")
{
    CHECK(cavity_error(cavity(1000, 128, 0), "ghia.csv", 2) < 0.015);
    CHECK(cavity_error(cavity(1000, 128, 0), "botella-peyret.csv", 1) < 0.011);
    CHECK(cavity_error(cavity(1000, 64, 1.2), "botella-peyret.csv", 1) < 0.013);
    CHECK(cavity_error(cavity(1000, 128, 1.2), "botella-peyret.csv", 1) < 0.003);
}

TEST_CASE("each scheme has its own error in the cavity", "[large]")
{
    const auto [scheme, error] =
        GENERATE(table<std::string, double>({{"central", 0.0083}, {"hybrid", 0.017}, {"upwind", 0.079}}));
    CHECK(cavity_error(cavity(1000, 128, 0).with({{"solver.scheme", scheme}}), "botella-peyret.csv", 1) ==
          Approx(error).epsilon(0.05));
}

TEST_CASE("the backward step on a coarse grid is within 5 % of Gartling's", "[large]")
{
    const Run run = Run(flow("backward-step").with({{"grid.cells", "600, 40"}})).finish();
    CHECK(run.result("bottom.reattachment") == Approx(6.10).epsilon(0.05));
    CHECK(run.result("top.separation") == Approx(4.85).epsilon(0.05));
    CHECK(run.result("top.reattachment") == Approx(10.48).epsilon(0.05));
}

TEST_CASE("the heated cavity is that of de Vahl Davis", "[large]")
{
    const auto [rayleigh, nusselt, u, v] = GENERATE(table<double, double, double, double>(
        {{1e3, 1.118, 3.649, 3.697}, {1e4, 2.243, 16.178, 19.617}, {1e5, 4.519, 34.73, 68.59}}));
    const Run run = Run(flow("heated-cavity").with({{"parameters.rayleigh", exactly(rayleigh)}})).finish();
    CHECK(run.result("left.nusselt") == Approx(nusselt).epsilon(0.01));
    CHECK(run.result("line.upright.max_u") == Approx(u).epsilon(0.015));
    CHECK(run.result("line.level.max_v") == Approx(v).epsilon(0.015));
    CHECK(run.result("left.heat") == Approx(-run.result("right.heat")).epsilon(1e-4));
}

TEST_CASE("a cavity that is heated from above stays at rest")
{
    const Problem problem =
        flow("heated-cavity")
            .with({{"grid.cells", "32, 32"}, {"physics.gravity", "0.71e6, 0"}, {"solver.tolerance", "1e-10"}});
    const Run run = Run(problem).finish();
    CHECK(run.result("max_speed") < 1e-6);
    CHECK(run.result("left.nusselt") == Approx(1).epsilon(1e-6));
}

TEST_CASE("laminar ducts are those of Shah and London")
{
    const auto [geometry, heats_by_flux, darcy, peak, nusselt] =
        GENERATE(table<std::string, bool, double, double, double>({{"axisymmetric", true, 0.64, 2, 4.364},
                                                                   {"planar", false, 0.48, 1.5, 7.541},
                                                                   {"planar", true, 0.48, 1.5, 8.235}}));
    const Settings flux = {{"boundary.top.temperature", ""}, {"boundary.top.heat_flux", "0.01"}};
    const Run run =
        Run(flow("laminar-pipe").with({{"grid.geometry", geometry}}).with(heats_by_flux ? flux : Settings{})).finish();
    CHECK(run.result("station.far.darcy") == Approx(darcy).epsilon(0.005));
    CHECK(run.result("probe.axis.u") == Approx(peak).epsilon(0.005));
    CHECK(run.result("station.far.nusselt") == Approx(nusselt).epsilon(0.005));
}

TEST_CASE("a pipe's entry is as long as Durst and others found")
{
    const Run run =
        Run(flow("laminar-pipe").with({{"probe.before.at", "0.97*5.77, 0"}, {"probe.after.at", "1.03*5.77, 0"}}))
            .finish();
    CHECK(run.result("probe.before.u") < 0.99 * run.result("probe.axis.u"));
    CHECK(run.result("probe.after.u") > 0.99 * run.result("probe.axis.u"));
}

TEST_CASE("the thermal entry is that of Graetz", "[large]")
{
    const std::map<int, double> nusselts = {{2, 8.0362}, {5, 6.0015}, {10, 4.9161}, {20, 4.1724}, {50, 3.71}};
    Problem problem = flow("laminar-pipe")
                          .with({{"grid.x", "0, 60"},
                                 {"grid.cells", "300, 40"},
                                 {"fluid.prandtl", "10"},
                                 {"boundary.left.u", "2 - 8*y^2"}});
    for (const auto &[x, nusselt] : nusselts)
        problem = problem.with({{"station.at" + std::to_string(x) + ".wall", "top"},
                                {"station.at" + std::to_string(x) + ".at", std::to_string(x)}});
    const Run run = Run(problem).finish();
    for (const auto &[x, nusselt] : nusselts)
        CHECK(run.result("station.at" + std::to_string(x) + ".nusselt") == Approx(nusselt).epsilon(0.01));
}

TEST_CASE("turbulent pipes follow Colebrook and Gnielinski", "[large]")
{
    const auto [reynolds, rows, prandtl, darcy, nusselt] = GENERATE(table<double, int, double, double, double>(
        {{3e4, 10, 0.71, 0.02348, 70.8}, {1e5, 20, 5, 0.01799, 515.7}, {1e6, 40, 0.71, 0.01165, 1144}}));
    const Run run = Run(flow("turbulent-pipe")
                            .with({{"parameters.reynolds", exactly(reynolds)},
                                   {"parameters.rows", exactly(rows)},
                                   {"fluid.prandtl", exactly(prandtl)}}))
                        .finish();
    CHECK(run.result("station.far.darcy") == Approx(darcy).epsilon(0.03));
    CHECK(run.result("station.far.nusselt") == Approx(nusselt).epsilon(0.08));
    CHECK(run.messages().empty());
}

TEST_CASE("a rough pipe follows Colebrook")
{
    const Problem rough =
        flow("turbulent-pipe").with({{"parameters.reynolds", "1e6"}, {"boundary.top.roughness", "1e-3"}});
    CHECK(result_of(rough, "station.far.darcy") == Approx(0.01994).epsilon(0.05));
}

TEST_CASE("halving the cells and the step cuts the error of exact flows threefold")
{
    const Problem problem = flow(GENERATE("rotating-cylinder", "taylor-green"));
    CHECK(result_of(problem.with({{"parameters.n", "16"}}), "error_max") > 3 * result_of(problem, "error_max"));
}

TEST_CASE("a pipe starts up as Szymanski's series says")
{
    const auto error = [](int rows) {
        const Field u = Run(flow("pipe-start-up").with({{"parameters.n", exactly(rows)}})).finish().field("u");
        double most = 0;
        for (int j = 0; j < rows; j++) {
            const double r = (j + 0.5) / rows;
            double exact = 1 - r * r;
            for (const double z : {2.404825557695773, 5.520078110286311, 8.653727912911013})
                exact -= 8 * j0(z * r) * std::exp(-0.2 * z * z) / (z * z * z * j1(z));
            most = std::max(most, std::abs(u[4 * static_cast<size_t>(j)] - exact));
        }
        return most;
    };
    CHECK(error(32) < 5e-4);
    CHECK(error(16) > 3 * error(32));
}

TEST_CASE("a ribbed channel is the same when it is turned or framed in blocks")
{
    const auto [upright, framed] = GENERATE(table<bool, bool>({{true, false}, {false, true}, {true, true}}));
    const Run plain = Run(ribbed_channel(false, false)).finish(), other = Run(ribbed_channel(upright, framed)).finish();
    for (const char *name : {"pressure_loss", "max_k", "max_speed", "rib.heat"})
        CHECK(other.result(name) == Approx(plain.result(name)).epsilon(1e-5));
    CHECK(other.result(upright ? "rib.force_y" : "rib.force_x") == Approx(plain.result("rib.force_x")).epsilon(1e-5));
}

TEST_CASE("a wall that swings drives the layer of Stokes's second problem")
{
    const Problem problem =
        written("incompressible",
                "[grid]\nx = 0, 1e6\ny = 0, 12\ncells = 2, 60\ny_grading = 10\n[fluid]\ndensity = 2\nviscosity = 1\n"
                "[boundary]\ntype = pressure\n[boundary.top]\ntype = wall\n[boundary.bottom]\ntype = wall\n"
                "u = cos(t)\n[initial]\nu = exp(-y)*cos(y)\n[time]\nend = 3\nstep = 0.02\n[exact]\n"
                "u = exp(-y)*cos(t - y)\n");
    CHECK(result_of(problem, "error_max") < 2e-3);
}

TEST_CASE("a heat source between cold walls gives a parabola")
{
    const Run run = Run(written("incompressible",
                                "[grid]\nx = 0, 1\ny = 0, 2\ncells = 3, 80\n[fluid]\ndensity = 1000\nviscosity = 1e-3\n"
                                "heat_capacity = 4000\nconductivity = 0.5\n[physics]\nheat_source = 10\n"
                                "[boundary.bottom]\ntype = wall\ntemperature = 5\n[boundary.top]\ntype = wall\n"
                                "temperature = 5\n[exact]\ntemperature = 5 + 10*y*(2 - y)\n"))
                        .finish();
    CHECK(run.result("error_max") < 2e-3);
    CHECK(run.result("top.heat") == Approx(-10).epsilon(1e-4));
}

TEST_CASE("the wall of a pipe bears what the pressure loses")
{
    const Run run = Run(flow("laminar-pipe").with({{"boundary.left.u", "2 - 8*y^2"}})).finish();
    CHECK(run.result("inflow") == Approx(M_PI / 4).epsilon(1e-12));
    CHECK(run.result("pressure_drop") == Approx(0.64 * 30 / 2).epsilon(0.005));
    CHECK(run.result("pressure_loss") == Approx(0.64 * 30 / 2).epsilon(0.005));
    CHECK(run.result("top.force_x") == Approx(0.64 * 30 / 2 * M_PI / 4).epsilon(0.005));
}

TEST_CASE("wall functions out of their range get a warning")
{
    const auto [reynolds, cure] = GENERATE(table<std::string, std::string>({{"3e3", "thicker"}, {"1e7", "thinner"}}));
    const Problem pipe =
        flow("turbulent-pipe")
            .with({{"parameters.reynolds", reynolds}, {"grid.cells", "30, 12"}, {"solver.tolerance", "1e-3"}});
    CHECK_THAT(Run(pipe).finish().messages(), Contains("do not hold on top") && Contains(cure));
}

TEST_CASE("a flow that cannot be set up is refused with its cause")
{
    const auto [settings, cause] = GENERATE(table<Settings, std::string>({
        {{{"boundary.right.type", "wall"}}, "there is no outlet"},
        {{{"block.plug.x", "10, 11"}}, "seal off"},
        {{{"block.all.x", "0, 30"}}, "leave no fluid"},
        {{{"block.speck.x", "10.01, 10.02"}}, "covers the centre of no cell"},
        {{{"grid.geometry", "planar"}, {"boundary.left.w", "1"}}, "needs geometry = axisymmetric"},
        {{{"fluid.expansion", "1e-3"}, {"physics.gravity", "0, -9.81"}}, "along the axis"},
        {{{"solver.relaxation", "1"}}, "relaxation below 1"},
        {{{"boundary.top.v", "1"}}, "would pass through the wall"},
        {{{"boundary.left.temperature", ""}}, "needs a temperature"},
        {{{"boundary.bottom.type", "wall"}}, "lies on the axis"},
        {{{"grid.y", "-0.1, 0.5"}}, "may not be negative"},
        {{{"fluid.prandtl", ""}}, "prandtl or conductivity"},
        {{{"station.far.wall", "tpo"}}, "no wall \"tpo\""},
        {{{"station.far.at", "31"}}, "lies off the wall"},
        {{{"boundary.vent.side", "top"}, {"boundary.vent.range", "1, 2"}, {"boundary.vent.type", "outflow"}},
         "cannot share the flow"},
    }));
    CHECK_THAT(refusal(flow("laminar-pipe").with(settings)), Contains(cause));
}

TEST_CASE("an iteration that fails exits with 3 and leaves its fields")
{
    const auto [settings, how] = GENERATE(table<std::string, std::string>(
        {{"--set solver.method=simple --set solver.relaxation=1 --set solver.pressure_relaxation=1 --set "
          "solver.linear=line --set parameters.reynolds=1",
          "diverged"},
         {"--set solver.max_iterations=5", "had not converged"},
         {"--set solver.relaxation=1e-6", "stalled"}}));
    const Folder folder;
    const Outcome outcome = rhei("run '" + source("cases/incompressible/cavity.ini") +
                                 "' --set parameters.n=12 --out " + folder / "out" + " " + settings);
    CHECK(outcome.status == 3);
    CHECK_THAT(outcome.err, Contains("the equation of") && Contains(how) && Contains("try relaxation ="));
    CHECK(!read_file(folder / "out/residuals.csv").empty());
    CHECK(!read_file(folder / "out/fields.nc").empty());
}
