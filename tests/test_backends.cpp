// The fast back ends against the plain one.
#include "support.hpp"

#include <cstdio>
#include <iterator>
#include <sstream>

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
        {"a line", from_file(source("cases/poisson/fin.ini"))},
    };
    for (const char *method : {"multigrid-cg", "multigrid", "cg", "bicgstab", "line", "sor", "gauss-seidel", "jacobi"})
        problems[method] = diffusion("7, 6", method);
    for (const auto &[name, problem] : problems) {
        INFO(name);
        require_agreement(problem.on(backend), problem.on("reference"), 1e-9);
    }
}

// CTest reports this exit code as a skipped test.
void require_gpu(bool must_be_simulated = false)
{
    rhei_backend cuda;
    REQUIRE(rhei_backend_at(0, &cuda));
    if (!cuda.available || (must_be_simulated && !cuda.simulated)) {
        std::printf("skipped: %s\n", cuda.available ? "only the simulator counts traffic" : cuda.description);
        std::fflush(stdout);
        std::_Exit(77);
    }
}

struct Profile {
    double steps = 0, launches = 0, bytes = 0, instructions = 0, waits = 0, copied = 0;
};

Profile profile(const std::string &name, const std::string &settings)
{
    const Folder folder;
    const Outcome run = shell("unset GPUSIM_LOG; GPUSIM_PROFILE=1 '" RHEI_COMMAND "' run '" + source("cases/" + name) +
                              "' --backend cuda --json --quiet --out " + folder / "out" + " " + settings);
    REQUIRE(run.status == 0);
    Profile total;
    total.steps = Json(run.out).number("steps");
    std::istringstream lines(run.err);
    for (std::string text; std::getline(lines, text);) {
        std::istringstream words(text);
        const Field n{std::istream_iterator<double>(words), {}};
        if (n.size() == 11) {
            total.launches += n[0];
            total.instructions += text.find("sw_step") != std::string::npos ? n[2] : 0;
            total.bytes += n[5] + n[6];
        } else if (n.size() == 2 &&
                   (text.find("Synchronize") != std::string::npos || text.find("waits") != std::string::npos)) {
            total.waits += n[0];
        } else if (n.size() == 2 && text.find("copies device to host") != std::string::npos) {
            total.copied += n[1];
        }
    }
    REQUIRE(total.launches >= total.steps);
    return total;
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

TEST_CASE("the solvers of cuda agree with reference", "[gpu]")
{
    require_gpu();
    check_solvers("cuda");
}

TEST_CASE("an iteration on cuda copies no field to the host", "[gpu]")
{
    require_gpu(true);
    const Profile run =
        profile("poisson/poisson.ini",
                "--set grid.cells=150,150 --set output.formats=none --set exact.value= --set expect.error_max=");
    CHECK(run.copied < 150 * 150);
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

TEST_CASE("a simulated card runs the benchmarks but gives no times", "[gpu]")
{
    require_gpu(true);
    const Outcome outcome = rhei("bench storm --backend cuda --json --set parameters.n=20");
    CHECK(Json(outcome.out).number("benchmarks/0/steps") > 0);
    CHECK(json_is_null(Json(outcome.out).at("benchmarks/0/cell_updates_per_second")));
}

TEST_CASE("cuda measures its bandwidth", "[gpu]")
{
    setenv("GPUSIM_MEMORY", "40M", 1); // a small card keeps the simulation short
    require_gpu();
    rhei_options options = RHEI_OPTIONS_INIT;
    options.backend = "cuda";
    double bandwidth = 0;
    CHECK(rhei_measure_bandwidth(&options, &bandwidth, nullptr) == RHEI_OK);
    CHECK(bandwidth > 0);
}

TEST_CASE("cuda keeps to its budget of launches and traffic and waits", "[gpu]")
{
    require_gpu(true);
    const double cells = 120 * 112;
    const Profile run = profile("shallow-water/radial-dam-break.ini", "--set grid.cells=120,112 --set time.end=8");
    CHECK(run.launches <= 3 * run.steps);
    CHECK(run.bytes <= 130 * cells * run.steps);
    CHECK(run.waits <= run.steps / 20);
    CHECK(run.copied < cells); // far less than one field
}

TEST_CASE("cuda skips dry tiles", "[gpu]")
{
    require_gpu(true);
    const std::string name = "shallow-water/radial-dam-break.ini";
    const std::string grid =
        "--set expect.min_depth= --set grid.cells=300,280 --set time.end=0.5 --set time.max_step=0.02";
    const Profile wet = profile(name, grid),
                  mostly_dry = profile(name, grid + " --set 'initial.depth=hypot(x - 55, y - 52) < 1'");
    CHECK(mostly_dry.instructions < 0.15 * wet.instructions);
}
