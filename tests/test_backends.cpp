// The fast back ends against the plain one.
#include "support.hpp"

namespace
{

constexpr double round_off = 1e-10;

Problem everything(int nx, int ny)
{
    return from_file(source("tests/data/everything.ini"))
        .with({{"parameters.nx", std::to_string(nx)}, {"parameters.ny", std::to_string(ny)}});
}

// Every kind of forcing along a single row or column.
Problem line(bool along_x)
{
    const std::string s = along_x ? "x" : "y", start = along_x ? "left" : "bottom", end = along_x ? "right" : "top";
    return flood("[grid]\nx = 0, " +
                 std::string(along_x ? "300\ny = 0, 1\ncells = 300, 1" : "1\ny = 0, 300\ncells = 1, 300") +
                 "\nbed = 0.3*sin(" + s + "/9)\n" + "[physics]\nmanning = 0.03\n[initial]\nlevel = abs(" + s +
                 " - 150) < 20 ? 1 : -1\n[rain]\nrate = t > 4 ? 1e-4 : 0\ninfiltration = 1e-5\n" + "[boundary." +
                 start + "]\ntype = inflow\ndischarge = 0.5\n[boundary." + end + "]\ntype = level\nlevel = 0.8\n" +
                 "[source.s]\nat = 0.5, 0.5\ndischarge = 0.1\n[probe.p]\nat = 0.5, 0.5\n[time]\nend = 5\n");
}

// Puddles that cross the seams of tiles and blocks in every direction, and then soak away.
Problem puddles()
{
    return flood(
        "[grid]\nx = 0, 290\ny = 0, 75\ncells = 290, 75\nbed = 0.05*sin(x)*sin(y)\n[physics]\nmanning = 0.02\n"
        "[initial]\ndepth = min(hypot(x - 251, y - 60), hypot(x - 263, y - 12), hypot(x - 35, y - 69), hypot(x - 86, y "
        "- 32)) < 3 ? 0.6 : 0\n"
        "[rain]\ninfiltration = 0.03\n[source.late]\nat = 150, 40\ndischarge = t > 6 ? 1 : 0\n[time]\nend = 8\n");
}

void check_backend(const std::string &backend, int threads)
{
    const std::map<std::string, Problem> problems = {
        {"every feature", everything(67, 31)},
        {"no friction", everything(31, 15).with({{"physics.manning", "0"}})},
        {"a level bed", everything(31, 15).with({{"physics.manning", "0"}, {"grid.bed", "0.5"}})},
        {"moving rain", pond().with({{"rain.rate", "1e-3*(x > 9*t)"}, {"rain.every", "0.3"}})},
        {"N x 1", line(true)},
        {"1 x N", line(false)},
        {"one cell", pond().with({{"grid.cells", "1, 1"}, {"rain.rate", "1e-4"}, {"boundary.type", "free-fall"}})},
        {"puddles", puddles()},
        {"single precision", everything(67, 31).with({{"solver.precision", "single"}, {"expect.volume_error", ""}})},
        {"puddles in single precision", puddles().with({{"solver.precision", "single"}})},
        {"first order", everything(31, 15).with({{"solver.order", "1"}})},
        {"real terrain", from_file(source("cases/shallow-water/storm.ini"))
                             .with({{"grid.resolution", "410"},
                                    {"time.end", "200"},
                                    {"expect.volume_rain", ""},
                                    {"expect.volume_out", ""}})},
    };
    for (const auto &[name, problem] : problems) {
        INFO(name);
        require_agreement(problem.on(backend, threads), problem.on("reference"), round_off);
    }
}

Problem diffusion(const std::string &cells, const std::string &method)
{
    return from_file(source("tests/data/diffusion.ini")).with({{"grid.cells", cells}, {"solver.method", method}});
}

// Sums are taken in another order, so the agreement is that of the solver's tolerance.
void check_solvers(const std::string &backend)
{
    const Settings stretched = {{"grid.x_spacing", "exp(2*x)"}};
    std::map<std::string, Problem> problems = {
        {"lines as the smoother", diffusion("13, 10", "multigrid-cg").with(stretched)},
        {"one axis merged", diffusion("11, 9", "multigrid-cg").with({{"physics.conductivity_y", "50"}})},
        {"singular",
         from_file(source("cases/poisson/all-flux.ini")).with({{"grid.cells", "37, 5"}, {"expect.error_max", ""}})},
        {"levels before the tail", diffusion("75, 66", "multigrid-cg")},
        {"a line", from_file(source("cases/poisson/fin.ini"))},
    };
    for (const char *method : {"multigrid-cg", "multigrid", "cg", "bicgstab", "line", "sor", "gauss-seidel", "jacobi"})
        problems[method] = diffusion("7, 6", method);
    for (const auto &[name, problem] : problems) {
        INFO(name);
        require_agreement(problem.on(backend), problem.on("reference"), 1e-9);
    }
}

Problem data_case(const std::string &name) { return from_file(source("tests/data/" + name + ".ini")); }

std::map<std::string, Problem> transport_problems()
{
    const Problem all = data_case("transport").with({{"time.end", "0.12"}, {"time.steps", "3"}});
    const Problem ring =
        example("transport/sine").with({{"parameters.n", "9"}, {"time.steps", "4"}, {"time.end", "0.1"}});
    std::map<std::string, Problem> problems = {
        {"a tensor", all.with({{"physics.transverse_dispersivity", "0.002"}})},
        {"a fitted grid", all.with({{"grid.node_y", "y + 0.1*x"}, {"physics.dispersivity", ""}})},
        {"steady", example("transport/smith-hutton").with({{"grid.cells", "12, 6"}, {"physics.diffusivity", "0.1"}})},
        {"Burgers", example("transport/burgers").with({{"time.end", "0.02"}, {"grid.nodes", "40"}})},
        {"periodic ADI",
         ring.with(
             {{"grid.y", "0, 1"}, {"grid.cells", "9, 2"}, {"physics.diffusivity", "0.1"}, {"solver.scheme", "adi"}})},
        {"periodic solves",
         ring.with(
             {{"grid.y", "0, 1"}, {"grid.cells", "9, 5"}, {"physics.v", "1"}, {"solver.scheme", "crank-nicolson"}})},
    };
    for (const char *scheme :
         {"bounded", "dufort-frankel", "crank-nicolson", "maccormack", "runge-kutta", "adi", "split"})
        problems[scheme] = all.with({{"solver.scheme", scheme}});
    for (const char *scheme : {"lax", "leapfrog", "lax-wendroff", "upwind", "backward-euler"})
        problems[scheme] = ring.with({{"solver.scheme", scheme}});
    return problems;
}

std::map<std::string, Problem> ground_problems()
{
    return {
        {"an aquifer", data_case("aquifer").with({{"time.steps", "2"}})},
        {"chosen steps", example("groundwater/ditch")
                             .with({{"grid.cells", "10"}, {"solver.accuracy", "0.1"}, {"time.max_step", "50"}})},
        {"two stages", example("groundwater/hantush").with({{"grid.cells", "9, 9"}, {"time.steps", "2"}})},
        {"explicit on nodes", example("groundwater/bouss").with({{"time.end", "5"}})},
        {"a flow net", example("groundwater/gwflow").with({{"grid.cells", "7, 5"}})},
        {"soil", data_case("soil").with({{"time.steps", "1"}, {"time.end", "100"}})},
        {"a step that is repeated", example("unsaturated/philip").with({{"grid.cells", "60"}, {"time.steps", "1"}})},
        {"Newton on a fitted grid",
         example("unsaturated/warped-gravity").with({{"grid.cells", "5, 7"}, {"time.steps", "2"}})},
        {"centre gradients",
         example("unsaturated/fvunsat").with({{"time.steps", "3"}, {"solver.scheme", "centre-gradient"}})},
    };
}

std::map<std::string, Problem> passage_problems()
{
    const Problem nozzle = example("potential-flow/nozzle").with({{"grid.nodes", "7, 5"}});
    return {
        {"a duct", nozzle},
        {"four colours", nozzle.with({{"solver.method", "sor"}})},
        {"a gas in a cascade", example("potential-flow/plates")
                                   .with({{"parameters.n", "4"},
                                          {"fluid.type", "gas"},
                                          {"fluid.total_pressure", "1"},
                                          {"cascade.inlet_speed", "100"},
                                          {"solver.density_tolerance", "1e-3"},
                                          {"solver.tolerance", "1e-12"}})},
    };
}

// Every scheme, kind of end and kind of section, for a few steps.
std::map<std::string, Problem> reach_problems()
{
    const Problem jump = example("channel/jump").with({{"time.end", "3"}});
    const Problem plains = example("channel/compound");
    const Settings sand = {{"sediment.law", "van-rijn"}, {"sediment.grain", "0.002"}, {"sediment.floor", "-1"}};
    const Settings brook = {{"lateral.a.range", "500, 900"}, {"lateral.a.discharge", "9"}};
    return {{"jump", jump},
            {"scour", jump.with(sand)},
            {"dry surveyed bed", plains.with(brook).with({{"time.end", "300"}})},
            {"rating", plains.with({{"time.end", "50"},
                                    {"initial.profile", "backwater"},
                                    {"boundary.downstream.type", "rating"},
                                    {"boundary.downstream.discharge", "15*h^1.5"}})},
            {"standard step", jump.with({{"time.end", ""}})},
            {"surveyed steps", plains.with(brook)},
            {"direct step", example("channel/non-uni")},
            {"MacCormack", example("channel/ocfsb").with({{"solver.tolerance", "1e-3"}})},
            {"implicit", example("channel/ocfimp").with({{"solver.cfl", "5"}})},
            {"fixed surface", example("channel/scour").with({{"time.steps", "50"}, {"solver.scheme", "exner"}})},
            {"upwind", example("channel/scour").with({{"time.steps", "50"}})},
            {"characteristics", example("pipe/two-pipes")},
            {"long pipe", example("pipe/friction").with({{"solver.reaches", "200"}, {"time.end", "1.2"}})},
            {"surge tank", example("pipe/surge-tank").with({{"time.end", "5"}})},
            {"staggered", example("pipe/hammer")},
            {"cone", example("tank/cone")},
            {"Euler", example("tank/tank").with({{"solver.scheme", "euler"}})}};
}

std::map<std::string, Problem> fitted_problems()
{
    std::map<std::string, Problem> problems = {
        {"every feature", everything_fitted().with({{"parameters.nx", "31"},
                                                    {"parameters.ny", "15"},
                                                    {"grid.node_y", "y + 0.3*sin(x/5)"},
                                                    {"time.end", "1"},
                                                    {"section.across.line", "25, 5, 40, 30, 31, 55"}})}};
    for (const std::string scheme : {"muscl-hancock", "maccormack", "beam-warming", "ni"}) {
        problems[scheme] = example("shallow-water/fvunstdy").with({{"solver.scheme", scheme}, {"time.end", "0.5"}});
        problems["steady " + scheme] =
            example("shallow-water/fvocfimp").with({{"solver.scheme", scheme}, {"solver.tolerance", "0.03"}});
        problems["subcritical " + scheme] = example("shallow-water/pgocfexp")
                                                .with({{"solver.scheme", scheme},
                                                       {"time.end", "0.5"},
                                                       {"boundary.left.depth", ""},
                                                       {"initial.depth", "1"},
                                                       {"boundary.right.type", "level"},
                                                       {"boundary.right.level", "10.4"}});
    }
    return problems;
}

// A few iterations, or steps, of every equation and every kind of boundary.
std::map<std::string, Problem> viscous_problems()
{
    const auto rough = [](const std::string &name, const Settings &more) {
        return example("incompressible/" + name).with({{"solver.tolerance", "0.02"}}).with(more);
    };
    const Problem expansion = rough("expansion", {{"grid.cells", "11, 6"}, {"solver.tolerance", "0.05"}});
    return {
        {"laminar", rough("cavity", {{"parameters.n", "7"}})},
        {"buoyant", rough("heated-cavity", {{"grid.cells", "6, 5"}, {"parameters.rayleigh", "1e4"}})},
        {"turbulent swirl past a block",
         expansion.with({{"boundary.jet.w", "200*y"}, {"block.rib.x", "0.9, 1.1"}, {"block.rib.y", "0.08, 0.1"}})},
        {"TEACH", rough("turbulent-pipe",
                        {{"grid.cells", "5, 4"}, {"solver.preset", "teach"}, {"boundary.right.type", "outflow"}})},
        {"unsteady", rough("taylor-green", {{"parameters.n", "6"}, {"solver.scheme", "central"}})},
        {"several levels", rough("laminar-pipe", {{"grid.cells", "70, 34"}, {"solver.tolerance", "0.1"}})},
    };
}

std::map<std::string, Problem> film_problems()
{
    const Problem eddy = example("film/wavy-wall")
                             .with({{"film.reynolds", "10"},
                                    {"wall.steepness", "0.6"},
                                    {"solver.stations", "11"},
                                    {"solver.levels", "15"},
                                    {"grid.cells", "12, 5"}});
    return {{"an eddy", eddy},
            {"Leonard", eddy.with({{"solver.scheme", "leonard"}})},
            {"a band wider than a team", example("film/flat-wall").with({{"grid.cells", "3, 64"}})},
            {"LAPACK", example("film/flat-wall").with({{"grid.cells", "5, 5"}, {"solver.linear", "lapack"}})}};
}

// Sums are taken in another order, so the agreement is that of the iterations.
void check_models(const std::map<std::string, Problem> &problems, const std::string &backend)
{
    for (const auto &[name, problem] : problems) {
        INFO(name);
        require_agreement(problem.on(backend, 2), problem.on("reference"), 1e-7);
    }
}

} // namespace

TEST_CASE("cpu agrees with reference") { check_backend("cpu", 2); }

TEST_CASE("cpu agrees with reference across many blocks", "[large]")
{
    const Problem wide = everything(530, 70).with({{"time.end", "3.5"}});
    require_agreement(wide.on("cpu", 2), wide.on("reference"), round_off);
}

TEST_CASE("any number of threads gives identical fields")
{
    const Problem problem = GENERATE(everything(270, 70).with({{"time.end", "0.5"}}), puddles());
    require_agreement(problem.on("cpu", 1), problem.on("cpu", GENERATE(2, 5)), 0);
}

TEST_CASE("the solvers of cpu agree with reference") { check_solvers("cpu"); }

TEST_CASE("any number of threads gives identical solutions")
{
    const Problem problem = diffusion("270, 150", GENERATE("multigrid-cg", "bicgstab", "sor"))
                                .with({{"solver.tolerance", "1e-3"}, {"expect.balance_error", ""}});
    require_agreement(problem.on("cpu", 1), problem.on("cpu", GENERATE(2, 3)), 0);
}

TEST_CASE("the models of cpu agree with reference")
{
    check_models(GENERATE(transport_problems(), ground_problems(), passage_problems(), reach_problems(),
                          fitted_problems(), viscous_problems(), film_problems()),
                 "cpu");
}

TEST_CASE("any number of threads gives identical plumes and heads and potentials", "[large]")
{
    const Problem problem = GENERATE(
        data_case("transport").with({{"grid.cells", "200, 170"}, {"time.end", "0.001"}, {"time.steps", "3"}}),
        data_case("aquifer").with({{"grid.cells", "200, 170"}, {"time.steps", "1"}, {"solver.head_tolerance", "0.05"}}),
        example("potential-flow/plates").with({{"parameters.n", "90"}}),
        example("incompressible/heated-cavity").with({{"grid.cells", "200, 170"}, {"solver.tolerance", "0.1"}}),
        example("poisson/poisson").with({{"grid.cells", "2500, 70"}}));
    require_agreement(problem.on("cpu", 1), problem.on("cpu", 2), 0);
}

TEST_CASE("transport on cuda agrees with reference", "[gpu]")
{
    require_gpu();
    check_models(transport_problems(), "cuda");
}

TEST_CASE("groundwater and soil on cuda agree with reference", "[gpu]")
{
    require_gpu();
    check_models(ground_problems(), "cuda");
}

TEST_CASE("potential flow on cuda agrees with reference", "[gpu]")
{
    require_gpu();
    check_models(passage_problems(), "cuda");
}

TEST_CASE("channels and pipes and tanks on cuda agree with reference", "[gpu]")
{
    require_gpu();
    check_models(reach_problems(), "cuda");
}

TEST_CASE("fitted shallow water on cuda agrees with reference", "[gpu]")
{
    require_gpu();
    check_models(fitted_problems(), "cuda");
}

TEST_CASE("incompressible flow on cuda agrees with reference", "[gpu]")
{
    require_gpu();
    check_models(viscous_problems(), "cuda");
}

TEST_CASE("films on cuda agree with reference", "[gpu]")
{
    require_gpu();
    check_models(film_problems(), "cuda");
}

TEST_CASE("creeping flow by GMRES on cuda agrees with the direct solution", "[gpu]")
{
    require_gpu();
    const Settings coarse = {
        {"mesh.fineness", "1"}, {"mesh.corners", "0.1"}, {"physics.reynolds", "30"}, {"solver.tolerance", "1e-14"}};
    const Problem open =
        example("creeping-flow/fence")
            .with({{"mesh.fineness", "3"}, {"physics.reynolds", "0.5"}, {"solver.tolerance", "1e-14"}});
    const Problem closed = example("creeping-flow/wedge").with(coarse);
    for (const Problem &problem : {open, closed, closed.with({{"solver.method", "direct"}})})
        require_agreement(problem.on("cuda"), problem.on("reference"), 1e-7);
    CHECK(result_of(closed.on("cuda"), "factorings") == 0);
}

TEST_CASE("the solvers of cuda agree with reference", "[gpu]")
{
    require_gpu();
    check_solvers("cuda");
}

TEST_CASE("cuda agrees with reference", "[gpu]")
{
    require_gpu();
    check_backend("cuda", 1);
}

TEST_CASE("the command compares cuda with reference", "[gpu]")
{
    require_gpu();
    const Outcome outcome = rhei("compare --json --set time.end=1 '" + source("tests/data/everything.ini") + "'");
    CHECK(outcome.status == 0);
    CHECK(Json(outcome.out).text("runs/0/backend") == "cuda");
    CHECK(Json(outcome.out).number("fields/depth/largest") <= round_off);
}

TEST_CASE("cuda finds where a run diverges", "[gpu]")
{
    require_gpu();
    const Run run(pond().with({{"initial.u", "x > 7 && y > 3 ? 1e308 : 0"}, {"initial.depth", "10"}}).on("cuda"));
    rhei_error error;
    CHECK(rhei_run_finish(run.get(), &error) == RHEI_DIVERGED);
    CHECK_THAT(error.message, Contains("x = 7.5, y = 3.5"));
}

TEST_CASE("cuda refuses a grid that is too large for the card", "[gpu]")
{
    require_gpu();
    CHECK_THAT(refusal(pond().with({{"grid.cells", "1e6, 1e6"}}).on("cuda"), RHEI_RESOURCE),
               Contains("GB of GPU memory"));
}

TEST_CASE("cuda measures its bandwidth", "[gpu]")
{
    setenv("GPUSIM_MEMORY", "8M", 1); // a small card keeps the simulation short
    require_gpu();
    rhei_options options = RHEI_OPTIONS_INIT;
    options.backend = "cuda";
    double bandwidth = 0;
    CHECK(rhei_measure_bandwidth(&options, &bandwidth, nullptr) == RHEI_OK);
    CHECK(bandwidth > 0);
    double in_double = 0, in_single = 0;
    CHECK(rhei_measure_flops(&options, &in_double, &in_single, nullptr) == RHEI_OK);
    CHECK(in_double * in_single > 0);
}
