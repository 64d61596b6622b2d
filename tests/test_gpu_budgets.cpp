// What the models cost on a GPU, as the simulator counts it, against the table in docs/performance.md.
#include "support.hpp"

#include <filesystem>
#include <iterator>
#include <regex>
#include <sstream>

namespace
{

struct Profile {
    double steps = 0, cells = 0, launches = 0; // the host's; a graph is one
    double kernels = 0, bytes = 0, flops = 0, instructions = 0, waits = 0, copied = 0;
};

Outcome profiled(const std::string &arguments)
{
    return shell("unset GPUSIM_LOG; GPUSIM_PROFILE=1 '" RHEI_COMMAND "' " + arguments);
}

// A call of a library counts as a kernel.
Profile count_profile(const std::string &report)
{
    Profile total;
    std::istringstream lines(report);
    for (std::string text; std::getline(lines, text);) {
        std::istringstream words(text);
        const Field n{std::istream_iterator<double>(words), {}};
        const auto has = [&](const char *word) { return n.size() == 2 && text.find(word) != std::string::npos; };
        if (n.size() == 11) {
            total.kernels += n[0];
            total.instructions += n[2];
            total.flops += n[3] + n[4];
            total.bytes += n[5] + n[6];
        }
        total.kernels += has("cublas") || has("cusparse") ? n[0] : 0;
        total.bytes += has("cublas") || has("cusparse") ? n[1] : 0;
        total.waits += has("Synchronize") ? n[0] : 0;
        total.copied += has("copies device to host") ? n[1] : 0;
    }
    return total;
}

// A run that is cut short by max_iterations counts too.
Profile profile(const std::string &name, const std::string &settings)
{
    const Folder folder;
    std::filesystem::copy(source("cases/" + name.substr(0, name.find('/'))), folder / "");
    const Outcome run =
        profiled("run " + folder.write("case.ini", example(name).text) +
                 " --backend cuda --json --set output.formats=none --out " + folder / "out" + " " + settings);
    INFO(run.err);
    REQUIRE((run.status == 0 || run.status == 3));
    Profile total = count_profile(run.err);
    const Json summary(run.out);
    total.steps = summary.number("steps");
    total.cells = summary.number("cells");
    total.launches = summary.number("gpu/launches");
    return total;
}

// The difference of two runs leaves out the set-up and the results.
Profile per_step(const std::string &name, const std::string &settings, const std::string &shorter,
                 const std::string &longer)
{
    const Profile a = profile(name, settings + shorter), b = profile(name, settings + longer);
    const double steps = b.steps - a.steps;
    REQUIRE(steps > 0);
    Profile each = b;
    each.instructions = (b.instructions - a.instructions) / steps;
    each.copied = (b.copied - a.copied) / steps;
    return each;
}

// Launches, kernels, bytes per cell, and waits.
Field budget_of(const std::string &name)
{
    const std::string page = read_file(source("docs/performance.md")), figure = R"( ([\d.]+) \|)";
    std::smatch row;
    REQUIRE(std::regex_search(page, row, std::regex("\\| `" + name + "`[^|]*\\|" + figure + figure + figure + figure)));
    return {std::stod(row[1]), std::stod(row[2]), std::stod(row[3]), std::stod(row[4])};
}

} // namespace

TEST_CASE("every model on cuda keeps to its budget", "[gpu]")
{
    require_gpu(true);
    const auto [name, settings] = GENERATE(table<std::string, std::string>({
        {"shallow-water/radial-dam-break", "grid.cells=120,112 time.end=4"},
        {"shallow-water/storm", "grid.resolution=410 output.every= time.end=600"},
        {"shallow-water/fvunstdy", "solver.scheme=maccormack time.end=2"},
        {"channel/stoker", "grid.cells=100"},
        {"pipe/friction", "time.end=3"},
        {"tank/tank", "time.end=300"},
        {"poisson/poisson", "grid.cells=96,96 exact.value="},
        {"groundwater/theis", "grid.cells=48,48 time.steps=4"},
        {"unsaturated/celia", "time.end=10"},
        {"transport/gaussian", "grid.cells=48,48 time.end=0.3 exact.concentration="},
        {"potential-flow/nozzle", "grid.nodes=49,25"},
        {"incompressible/expansion", "grid.cells=80,24 solver.max_iterations=8"},
        {"film/flat-wall", "grid.cells=8,12"},
        {"creeping-flow/fence", "mesh.fineness=3 solver.tolerance=1e-3"},
    }));
    const Profile run = profile(name, std::regex_replace(settings, std::regex("(^| )"), " --set "));
    const Field found = {run.launches / run.steps, run.kernels / run.steps, run.bytes / run.cells / run.steps,
                         run.waits / run.steps};
    INFO(name << ": " << found[0] << " | " << found[1] << " | " << found[2] << " | " << found[3]);
    const Field budget = budget_of(name);
    for (size_t k = 0; k < found.size(); k++)
        CHECK(found[k] <= budget[k]);
}

TEST_CASE("no model on cuda copies a field to the host in its steps", "[gpu]")
{
    require_gpu(true);
    const auto [name, settings, shorter, longer] = GENERATE(table<std::string, std::string, std::string, std::string>({
        {"shallow-water/radial-dam-break", "--set grid.cells=60,56 --set time.end=", "1", "3"},
        {"poisson/poisson", "--set grid.cells=64,64 --set solver.max_iterations=", "1", "6"},
        {"groundwater/theis", "--set grid.cells=32,32 --set time.steps=", "1", "2"},
        {"transport/gaussian", "--set grid.cells=32,32 --set time.end=0.02 --set time.steps=", "10", "20"},
        {"incompressible/expansion", "--set grid.cells=80,8 --set solver.max_iterations=", "1", "2"},
    }));
    const Profile each = per_step(name, settings, shorter, longer);
    CHECK(each.copied < 2 * each.cells); // a field has 8 bytes a cell
}

TEST_CASE("a flood that wets a twentieth of the grid costs little on cuda", "[gpu]")
{
    require_gpu(true);
    const std::string name = "shallow-water/radial-dam-break", times = " --set time.max_step=0.001 --set time.end=";
    const std::string lake = "--set grid.cells=450,420 --set 'initial.depth=hypot(x - 50, y - 50) < 12.62'";
    const Profile wet = per_step(name, "--set grid.cells=150,140" + times, "0.002", "0.004"),
                  dry = per_step(name, lake + times, "0.002", "0.004");
    const double share = dry.instructions / dry.cells / (wet.instructions / wet.cells);
    INFO(share);
    CHECK(share < 0.15);
}

TEST_CASE("a simulated card gives the counts of a benchmark but no times", "[gpu]")
{
    require_gpu(true);
    const Folder folder;
    const Outcome outcome =
        profiled("bench dam-break --backend cuda --json --set parameters.n=60 --out " + folder / "out");
    const Json report(outcome.out);
    CHECK(json_is_null(report.at("benchmarks/0/cell_updates_per_second")));
    CHECK(report.number("benchmarks/0/launches_per_step") < 1);
    const double updates = report.number("benchmarks/0/steps") / 0.9 * 60 * 60; // a tenth is the warm-up
    CHECK(count_profile(outcome.err).flops / updates ==
          Approx(report.number("benchmarks/0/flops_per_cell")).epsilon(0.1));
}

TEST_CASE("a batch on cuda agrees with reference in as many launches as one member takes", "[gpu]")
{
    require_gpu(true);
    const auto [name, options] = GENERATE(
        table<std::string, std::string>({{"channel/stoker.ini", "--set grid.cells=40 --vary physics.manning=0:0.03"},
                                         {"pipe/friction.ini", "--vary pipe.main.friction=0:0.03"},
                                         {"tank/tank.ini", "--vary outlet.hole.coefficient=0.5:1"}}));
    const Folder folder;
    const std::string command =
        "sweep '" + source("cases/" + name) + "' --json --out " + folder / "out" + " " + options;
    const Outcome few = profiled(command + ":2 --backend cuda"), many = profiled(command + ":24 --backend cuda");
    CHECK(count_profile(few.err).kernels == 1);
    CHECK(count_profile(many.err).kernels == 1);
    CHECK(json_equal(Json(many.out).at("members"), Json(rhei(command + ":24 --backend reference").out).at("members")));
}
