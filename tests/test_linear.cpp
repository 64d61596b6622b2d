// The linear solvers, through the poisson model.
#include "support.hpp"

#include <filesystem>

static Problem shipped(const std::string &name) { return from_file(source("cases/poisson/" + name + ".ini")); }

static Problem manufactured(int nx, int ny, const std::string &method = "multigrid-cg")
{
    return shipped("manufactured")
        .with({{"grid.cells", std::to_string(nx) + "," + std::to_string(ny)},
               {"solver.method", method},
               {"expect.error_max", ""},
               {"expect.iterations", ""}});
}

static double iterations(const Problem &problem) { return Run(problem).finish().result("iterations"); }

TEST_CASE("diffusion is of second order on equal and on stretched cells")
{
    const Settings spacing =
        GENERATE(Settings{}, Settings{{"grid.x_spacing", "exp(3*x)"}, {"grid.y_spacing", "1.2 + sin(6*y)"}});
    const double coarse = Run(manufactured(32, 32).with(spacing)).finish().result("error_max");
    CHECK(std::log2(coarse / Run(manufactured(64, 64).with(spacing)).finish().result("error_max")) ==
          Approx(2).margin(0.05));
    if (spacing.empty())
        CHECK(coarse == Approx(7.354e-4).epsilon(0.01));
}

TEST_CASE("relaxation takes the sweeps that an independent program took")
{
    const auto [method, cells, sweeps] = GENERATE(table<std::string, int, double>(
        {{"sor", 32, 131}, {"sor", 64, 259}, {"sor", 128, 510}, {"gauss-seidel", 32, 2054}}));
    CHECK(iterations(manufactured(cells, cells, method)) == Approx(sweeps).epsilon(0.1));
    // Young's theory: Jacobi takes twice the sweeps of Gauss-Seidel.
    if (method == "gauss-seidel")
        CHECK(iterations(manufactured(cells, cells, "jacobi")) == Approx(2 * sweeps).epsilon(0.1));
}

TEST_CASE("every method finds the same solution on grids of any shape")
{
    const auto [nx, ny] = GENERATE(table<int, int>({{1, 1}, {2, 1}, {1, 7}, {2, 2}, {3, 2}, {19, 1}, {13, 11}}));
    const std::string method = GENERATE("multigrid", "cg", "bicgstab", "line", "sor", "gauss-seidel", "jacobi");
    INFO(method << " on " << nx << " x " << ny);
    CHECK(largest_difference(Run(manufactured(nx, ny, method)).finish().field("value"),
                             Run(manufactured(nx, ny)).finish().field("value")) < 1e-8);
}

TEST_CASE("the iterations of multigrid do not grow with the grid", "[large]")
{
    const char *const oblong = "1025, 129"; // so its cells are 8 times as tall as wide
    const std::map<std::string, Problem> problems = {
        {"smooth", manufactured(1, 1)},
        {"without conjugate gradients", manufactured(1, 1, "multigrid")},
        {"a jump of a million",
         manufactured(1, 1).with({{"physics.conductivity", "abs(x - 0.45) < 0.2 && abs(y - 0.55) < 0.3 ? 1e6 : 1"},
                                  {"expect.balance_error", ""}})},
        {"a mask", manufactured(1, 1).with({{"grid.active", "hypot(x - 0.4, y - 0.5) > 0.2 && (x < 0.7 || y < 0.8)"}})},
        {"held cells",
         manufactured(1, 1).with({{"fixed.a.area", "hypot(x - 0.4, y - 0.5) < 0.2"}, {"fixed.a.value", "1"}})},
        {"stretched cells",
         manufactured(1, 1).with({{"grid.x_spacing", "exp(8*abs(x - 0.5))"}, {"grid.y_spacing", "exp(-5*y)"}})},
        {"fluxes alone", shipped("all-flux").with({{"expect.error_max", ""}, {"expect.iterations", ""}})},
    };
    for (const auto &[name, problem] : problems) {
        for (const std::string cells : {"61, 67", "256, 256", "509, 521", oblong}) {
            INFO(name << " on " << cells);
            CHECK(iterations(problem.with({{"grid.cells", cells}})) <= (name == "smooth" && cells != oblong ? 10 : 20));
        }
    }
}

TEST_CASE("a singular problem converges on a line and on stretched cells")
{
    const Problem line = shipped("all-flux")
                             .with({{"grid.y", ""},
                                    {"grid.cells", "100"},
                                    {"physics.source", "-2"},
                                    {"exact.value", "x^2 - 1/3"},
                                    {"expect.iterations", ""}});
    CHECK(Run(line.with({{"solver.method", GENERATE("multigrid-cg", "line", "bicgstab", "cg", "sor")}}))
              .finish()
              .result("error_max") < 1e-4);
    CHECK(Run(line.with({{"grid.x_spacing", "2 - x"}})).finish().result("mean_value") == Approx(0).margin(1e-12));
}

TEST_CASE("a problem without one solution is refused")
{
    CHECK_THAT(refusal(shipped("all-flux").with({{"boundary.right.flux", "5"}})),
               Contains("add up to 0, and they add up to 3"));
    CHECK_THAT(refusal(shipped("slot").with({{"grid.active", "abs(hypot(x - 25, y - 25) - 10) > 1"}})),
               Contains("is cut off"));
    CHECK_THAT(refusal(shipped("slot").with({{"physics.conductivity", "x - 1"}})), Contains("must be above 0"));
    CHECK_THAT(refusal(shipped("slot").with({{"solver.method", "sor"}, {"solver.relaxation", "2"}})),
               Contains("relaxation is 2"));
    CHECK_THAT(refusal(shipped("slot").with({{"solver.relaxation", "1.5"}})), Contains("goes with method = sor"));
    CHECK_THAT(refusal(shipped("slot").with({{"boundary.left.value", "ln(y - 1)"}})),
               Contains("no value") && Contains("x = 0, y = 0.125"));
}

TEST_CASE("a solver that does not converge gives its history and exits 3")
{
    const Folder folder;
    const Outcome outcome = rhei("run --json '" + source("cases/poisson/slot.ini") +
                                 "' --set solver.method=cg --set solver.max_iterations=7 --out " + folder / "out");
    CHECK(outcome.status == 3);
    CHECK(Json(outcome.out).text("status") == "diverged");
    CHECK_THAT(outcome.err,
               Contains("cg did not converge") && Contains("the residual was 1 at 0, ") && Contains(" at 7"));
    CHECK_THAT(read_file(folder / "out/residuals.csv"), Catch::StartsWith("iteration,residual\n0,1\n1,"));
    const Run overflowing(shipped("slot").with({{"boundary.left.value", "1e300"}}));
    CHECK(rhei_run_finish(overflowing.get(), nullptr) == RHEI_DIVERGED);
}

TEST_CASE("fluxes and probes are exact for a plane on stretched cells")
{
    Run run(manufactured(9, 7).with({{"grid.x_spacing", "exp(3*x)"},
                                     {"grid.y_spacing", "2 - y"},
                                     {"physics.source", "0"},
                                     {"physics.conductivity", "2"},
                                     {"physics.conductivity_y", "5"},
                                     {"boundary.value", "3*x - y"},
                                     {"probe.p.at", "0.37, 0.61"},
                                     {"exact.value", "3*x - y"},
                                     {"exact.flux_x", "-6"},
                                     {"exact.flux_y", "5"}}));
    CHECK(run.finish().result("probe.p.value") == Approx(0.5).epsilon(1e-8));
    CHECK(run.result("probe.p.flux_y") == Approx(5).epsilon(1e-8));
    CHECK(run.result("flux_x.error_max") + run.result("flux_y.error_max") < 1e-7);
    CHECK(run.result("left.discharge") == Approx(6));
}

TEST_CASE("a steady run writes its fields and its convergence")
{
    const Folder folder;
    Run(shipped("zones-parallel").into(folder / "plane")).finish();
    CHECK(Raster::read("NETCDF:" + folder / "plane/fields.nc:value").at(0.255, 0.9) == Approx(0.745));
    Run(shipped("fin").into(folder / "line")).finish();
    CHECK_THAT(read_file(folder / "line/fields.csv"), Catch::StartsWith("x [m],value,flux_x\n0.0010075,0.99"));
    for (const char *name : {"plane/value.png", "plane/residuals.png", "line/profile.png"})
        CHECK(std::filesystem::exists(folder / name));
    CHECK(rhei("compare " + folder / "line " + folder / "line").status == 0);
}
