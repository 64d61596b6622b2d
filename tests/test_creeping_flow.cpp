// The creeping-flow model against exact solutions, published benchmarks and FreeFem++.
#include "support.hpp"

#include <algorithm>
#include <random>

namespace
{

Problem fence() { return example("creeping-flow/fence"); }
Problem coarse_fence() { return fence().with({{"mesh.fineness", "3"}}); }

Problem on_mesh(const std::string &path, const std::string &more = "")
{
    return written("creeping-flow", "[geometry]\nmesh = " + path + "\n" + more);
}

std::string channel_text(const std::string &version)
{
    return read_file(source("tests/data/channel-" + version + ".msh"));
}

std::string replaced(std::string text, const std::string &from, const std::string &to)
{
    REQUIRE(text.find(from) != std::string::npos);
    return text.replace(text.find(from), from.size(), to);
}

// n by n cells, each cut from lower left to upper right. Its boundary is group 7, which has no name.
std::string kovasznay_mesh(int n)
{
    const auto id = [n](int i, int j) { return " " + std::to_string(10 + 3 * (j * (n + 1) + i)); };
    std::string nodes, elements;
    for (int k = 0; k < (n + 1) * (n + 1); k++) {
        const int i = k % (n + 1), j = k / (n + 1);
        nodes += id(i, j) + " " + exactly(-0.5 + 1.5 * i / n) + " " + exactly(-0.5 + 2.0 * j / n) + " 0\n";
        if (i < n && j < n)
            elements += "1 2 0" + id(i, j) + id(i + 1, j) + id(i + 1, j + 1) + "\n1 2 0" + id(i, j) + id(i + 1, j + 1) +
                        id(i, j + 1) + "\n";
        if (i < n && j % n == 0)
            elements += "1 1 1 7" + id(i, j) + id(i + 1, j) + "\n";
        if (j < n && i % n == 0)
            elements += "1 1 1 7" + id(i, j) + id(i, j + 1) + "\n";
    }
    return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n" + std::to_string((n + 1) * (n + 1)) + "\n" + nodes +
           "$EndNodes\n$Elements\n" + std::to_string(2 * n * n + 4 * n) + "\n" + elements + "$EndElements\n";
}

Problem kovasznay(const Folder &folder, int n)
{
    const std::string flow = "u = 1 - exp(k*x)*cos(2*pi*y)\nv = k/(2*pi)*exp(k*x)*sin(2*pi*y)\n";
    return on_mesh(
        folder.write("square.msh", kovasznay_mesh(n)),
        "[parameters]\nk = 20 - sqrt(400 + 4*pi^2)\n[physics]\nreynolds = 40\n[boundary.7]\ntype = velocity\n" + flow +
            "[exact]\n" + flow + "pressure = 20*((exp(2*k) - exp(-k))/(3*k) - exp(2*k*x))\n");
}

// `row` has its x, y and strength, or zeros.
void check_eddy(const Run &run, const std::string &name, const double *row, double reach)
{
    if (row[2] == 0)
        return;
    CHECK(run.result(name + ".x") == Approx(row[0]).margin(reach));
    CHECK(run.result(name + ".y") == Approx(row[1]).margin(reach));
    CHECK(run.result(name + ".strength") / row[2] == Approx(1).epsilon(0.01));
}

void check_fence(const Field &row)
{
    CAPTURE(row[0], row[1], row[2]);
    const Run run = Run(fence().with({{"fence.angle", exactly(row[0])},
                                      {"fence.thickness", exactly(row[1])},
                                      {"physics.reynolds", exactly(row[2])}}))
                        .finish();
    if (row[3] > 0) {
        CHECK(run.result("separation") == Approx(row[3]).margin(0.003));
        CHECK(run.result("attachment") == Approx(row[4]).margin(0.02));
    } else {
        CHECK(!(run.result("separation") > 0.001));
    }
    CHECK(run.result("reattachment") == Approx(row[5]).margin(0.003));
    CHECK(run.result("second_reattachment") == Approx(row[6]).epsilon(0.04));
    CHECK(run.result("force_x") == Approx(row[7]).margin(row[2] >= 5 ? 0.005 : 0.001));
    CHECK(run.result("force_y") == Approx(row[8]).margin(row[2] >= 5 ? 0.005 : 0.001));
    const double reach = row[2] >= 10 ? 0.006 : 0.002;
    check_eddy(run, "upstream_eddy", &row[9], reach);
    check_eddy(run, "downstream_eddy", &row[12], reach);
    check_eddy(run, "second_eddy", &row[15], reach);
}

// The residual hardly sees the pressure at the very point of a narrow wedge.
void check_solvers_agree(const Problem &problem, double most_iterations, bool has_narrow_wedge = false)
{
    const Run direct = Run(problem).finish(), krylov = Run(problem.with({{"solver.method", "krylov"}})).finish();
    const Field pressure = direct.field("pressure");
    CHECK(largest_difference(direct.field("u"), krylov.field("u")) < 1e-8);
    CHECK(largest_difference(direct.field("v"), krylov.field("v")) < 1e-8);
    if (!has_narrow_wedge)
        CHECK(largest_difference(pressure, krylov.field("pressure")) <
              1e-8 * largest_difference(pressure, Field(pressure.size())));
    CHECK(krylov.result("factorings") == 0);
    CHECK(krylov.result("linear_iterations") <= most_iterations);
}

} // namespace

TEST_CASE("the fences and blocks of Pazis", "[large]") { check_fence(GENERATE(from_range(data_table("fences.csv")))); }

TEST_CASE("shear and pressure around the fence at 75 degrees", "[large]")
{
    const double cosine = std::cos(75 * M_PI / 180), sine = std::sin(75 * M_PI / 180);
    const std::vector<std::array<double, 3>> shears = {
        // the foot's x, the distance up a face, and the shear
        {2, 0, 0.7254},       {3, 0, 0.5049},      {4, 0, 0.2043},      {4.5, 0, 0.0021},  {5.5, 0, -0.0911},
        {6, 0, -0.0482},      {6.5, 0, 0.1544},    {7, 0, 0.3123},      {8, 0, 0.4728},    {10, 0, 0.5688},
        {15, 0, 0.6002},      {19, 0, 0.6007},     {5, 0.25, -0.0539},  {5, 0.5, -0.0441}, {5, 0.75, 0.0568},
        {5.01, 0.25, 0.0198}, {5.01, 0.5, 0.1267}, {5.01, 0.75, 0.3001}};
    Problem problem = fence().with({{"probe.p.at", "5, 2"}, {"probe.roof.at", "10, 10"}});
    for (size_t k = 0; k < shears.size(); k++)
        problem = problem.with({{"station.s" + std::to_string(k) + ".at",
                                 exactly(shears[k][0] + cosine * shears[k][1]) + ", " + exactly(sine * shears[k][1])}});
    const Run run = Run(problem).finish();
    for (size_t k = 0; k < shears.size(); k++)
        CHECK(run.result("station.s" + std::to_string(k) + ".shear") == Approx(shears[k][2]).margin(0.006));
    CHECK(run.result("station.s1.pressure") == Approx(2.16124).margin(0.001));
    CHECK(run.result("station.s8.pressure") == Approx(1.42961).margin(0.001));
    CHECK(run.result("probe.p.u") == Approx(0.93407).margin(5e-4));
    CHECK(run.result("probe.p.v") == Approx(0.07593).margin(5e-4));
    CHECK(run.result("probe.p.pressure") == Approx(1.944).margin(0.01));
    CHECK(run.result("probe.p.vorticity") == Approx(-0.675).margin(0.01));
    CHECK(run.result("probe.roof.stream_function") == Approx(10).margin(0.005));
}

TEST_CASE("a finer mesh brings the fence closer to the converged one", "[large]")
{
    const Run run = Run(fence().with({{"mesh.fineness", "0.25"}})).finish();
    CHECK(run.result("separation") == Approx(0.49368).margin(5e-4));
    CHECK(run.result("reattachment") == Approx(1.11405).margin(5e-4));
    CHECK(run.result("second_reattachment") == Approx(0.13108).epsilon(0.01));
    CHECK(run.result("force_x") == Approx(3.44002).margin(2e-4));
    CHECK(run.result("force_y") == Approx(-0.61638).margin(2e-4));
}

TEST_CASE("GMRES agrees with the direct solver in few iterations", "[large]")
{
    const auto [settings, iterations] =
        GENERATE(table<Settings, double>({{{{"mesh.fineness", "1"}, {"physics.reynolds", "0"}}, 84},
                                          {Settings{}, 145},
                                          {{{"fence.angle", "90"}, {"fence.thickness", "4"}}, 146},
                                          {{{"fence.angle", "15"}}, 190},
                                          {{{"physics.reynolds", "10"}}, 710}}));
    check_solvers_agree(fence().with(settings), 1.5 * iterations, settings == Settings{{"fence.angle", "15"}});
}

TEST_CASE("GMRES agrees with the direct solver in a closed domain")
{
    const Folder folder;
    check_solvers_agree(kovasznay(folder, 12), 1000);
}

TEST_CASE("a fence in SI units is the one without them")
{
    const Run plain = Run(coarse_fence().with({{"physics.reynolds", "2"}})).finish();
    const Run si = Run(coarse_fence().with({{"physics.reynolds", ""},
                                            {"fluid.density", "1000"},
                                            {"fluid.viscosity", "0.5"},
                                            {"fence.length", "1/64"},
                                            {"boundary.inlet.speed", "64 mm/s"}}))
                       .finish();
    CHECK(si.result("reynolds") == Approx(2).epsilon(1e-12));
    CHECK(64 * si.result("reattachment") == Approx(plain.result("reattachment")).epsilon(1e-8));
    CHECK(si.result("force_x") == Approx(0.5 * 0.064 * plain.result("force_x")).epsilon(1e-8));
}

TEST_CASE("the mesher covers any fence with good triangles", "[large]")
{
    const double angle = GENERATE(5, 40, 90, 170), width = GENERATE(1e-4, 0.05, 2);
    const Run run(fence().with({{"fence.angle", exactly(angle)}, {"fence.thickness", exactly(width)}}));
    CHECK(run.result("area") == Approx(213 - width * std::sin(angle * M_PI / 180)).epsilon(1e-12));
    CHECK(run.result("least_angle") >= std::min({15.0, angle, 180 - angle}) - 1e-6);
}

TEST_CASE("Poiseuille's flow is exact, on either format of Gmsh and on a polygon")
{
    const std::string more =
        "[physics]\nreynolds = 10\n[exact]\nu = 6*y*(1 - y)\nv = 0\npressure = 12*(2 - x)\n[station.s]\nat = 0.7, 1\n";
    const Problem polygon =
        written("creeping-flow", "[geometry]\nshape = polygon\npoints = 0, 0, 0, 1, 2, 1, 2, 0, 0, 0\nnames = inlet, "
                                 "wall, outlet, wall\n[mesh]\nfineness = 1\ncorners = 0\n" +
                                     more);
    for (const Problem &problem : {on_mesh(source("tests/data/channel-2.2.msh"), more),
                                   on_mesh(source("tests/data/channel-4.1.msh"), more), polygon}) {
        const Run run = Run(problem).finish();
        for (const char *name : {"u.error_max", "v.error_max", "pressure.error_max"})
            CHECK(run.result(name) < 1e-9);

        CHECK(run.result("station.s.shear") == Approx(6).epsilon(1e-9));
        CHECK(run.result("wall.force_x") == Approx(24).epsilon(1e-9));
        CHECK(run.result("pressure_drop") == Approx(24).epsilon(1e-9));
    }
}

TEST_CASE("Kovasznay's flow converges at third order, and its pressure at second", "[large]")
{
    const auto [n, velocity, pressure] =
        GENERATE(table<int, double, double>({{16, 3.00e-3, 1.36e-3}, {32, 3.76e-4, 2.92e-4}, {64, 4.70e-5, 7.19e-5}}));
    const Folder folder;
    const Run run = Run(kovasznay(folder, n)).finish();
    CHECK(std::sqrt(3) * std::hypot(run.result("u.error_l2"), run.result("v.error_l2")) ==
          Approx(velocity).epsilon(0.05));
    CHECK(std::sqrt(3) * run.result("pressure.error_l2") / 40 == Approx(pressure).epsilon(0.05));
}

TEST_CASE("the eddies of a wedge shrink as Moffatt says", "[large]")
{
    const auto [angle, distances, strengths] =
        GENERATE(table<double, double, double>({{28.5, 2.0310, 829.4}, {60, 4.9997, 3437}, {90, 16.567, 36268}}));
    const Folder folder;
    const Run run = Run(example("creeping-flow/wedge")
                            .with({{"parameters.angle", exactly(angle)}, {"output.formats", "csv"}})
                            .into(folder / "out"))
                        .finish();
    CHECK(run.result("eddy.2.y") / run.result("eddy.3.y") == Approx(distances).epsilon(0.005));
    CHECK(-run.result("eddy.2.strength") / run.result("eddy.3.strength") == Approx(strengths).epsilon(0.01));
    const Field third = number_rows(folder / "out/eddies.csv").at(2);
    CHECK(third.at(6) == Approx(distances).epsilon(0.005));
    CHECK(third.at(7) == Approx(distances).epsilon(1e-4));
    CHECK(third.at(9) == Approx(strengths).epsilon(1e-3));
}

TEST_CASE("the pressure falls across the cylinder of Schafer and Turek", "[large]")
{
    const Run run = Run(example("creeping-flow/cylinder")).finish();
    CHECK(run.result("probe.front.pressure") - run.result("probe.rear.pressure") == Approx(0.11752).margin(3e-4));
}

TEST_CASE("an outlet that cuts an eddy gets a warning")
{
    const Problem problem =
        coarse_fence().with({{"geometry.length", "6"}, {"physics.reynolds", "15"}, {"mesh.fineness", "2"}});
    CHECK_THAT(Run(problem).finish().messages(), Contains("comes back in through the outlet"));
}

TEST_CASE("a flow beyond Newton's reach says how far it got, and exits with 3")
{
    const Folder folder;
    const Outcome outcome =
        rhei("run '" + source("cases/creeping-flow/wedge.ini") +
             "' --set mesh.fineness=1 --set mesh.corners=0 --set physics.reynolds=1e8 --out " + folder / "out");
    CHECK(outcome.status == 3);
    CHECK_THAT(outcome.err, Contains("% of the Reynolds number"));
    CHECK_THAT(read_file(folder / "out/fields.vtu"), Contains("UnstructuredGrid") && Contains("connectivity"));
}

TEST_CASE("a mesh that cannot be used is refused with its cause")
{
    const auto [from, to, cause] = GENERATE(table<std::string, std::string, std::string>({
        {"13 1.250000000002409 0.5669872981107491", "13 1.25 1.3", "is inverted"},
        {"13 1.250000000002409 0.5669872981107491", "13 1.25 0", "has no area"},
        {"13 1.250000000002409 0.5669872981107491 0", "13 1.25 0.5 1", "plane"},
        {"\n1 1 2 13 1 1 5", "\n1 1 2 0 1 1 5", "has no name"},
        {"\"wall\"", "\"plate\"", "\"plate\" has no condition"},
        {"2.2 0 8", "4 0 8", "not supported"},
        {"2.2 0 8", std::string("2.2 1 8\n\1\0\0\0", 12), "binary"},
        {"$MeshFormat", "solid", "must be Gmsh's"},
        {"13 2 2 20 1 6 13 7", "13 3 2 20 1 6 13 7 2", "quadrangles"},
        {"13 2 2 20 1 6 13 7", "13 9 2 20 1 6 13 7 1 2 3", "-order 1"},
        {"13 2 2 20 1 6 13 7", "13 2 2 20 1 6 13 77", "not in $Nodes"},
        {"$Elements\n34", "$Elements\n35", "cut short"},
        {"5 0.4999999999988218", "5 0,5", "mesh.msh:17: $Nodes needs a number"},
    }));
    const Folder folder;
    CHECK_THAT(refusal(on_mesh(folder.write("mesh.msh", replaced(channel_text("2.2"), from, to)))), Contains(cause));
}

TEST_CASE("a damaged mesh is refused or has the area of its triangles")
{
    std::mt19937 random(GENERATE(1, 2));
    const Folder folder;
    const std::string whole = channel_text(random() % 2 ? "2.2" : "4.1"), marks = "0123456789 \n-.$e";
    int refused = 0;
    for (int round = 0; round < 150; round++) {
        std::string text = whole;
        text.replace(random() % text.size(), random() % 3, random() % 3, marks[random() % marks.size()]);
        const std::string path = folder.write(
            "case.ini", "[case]\nmodel = creeping-flow\n[geometry]\nmesh = " + folder.write("mesh.msh", text) + "\n");
        rhei_case *problem = nullptr;
        rhei_run *run = nullptr;
        double area = 1;
        REQUIRE(rhei_case_load(path.c_str(), &problem, nullptr) == RHEI_OK);
        const rhei_status status = rhei_run_create(problem, nullptr, &run, nullptr);
        REQUIRE((status == RHEI_BAD_INPUT || rhei_run_result(run, "area", &area, nullptr) == RHEI_OK));
        CHECK(area > 0);
        refused += status == RHEI_BAD_INPUT;
        rhei_run_destroy(run);
        rhei_case_destroy(problem);
    }
    CHECK(refused > 30);
}

TEST_CASE("a creeping flow that cannot be set up is refused with its cause")
{
    const auto [settings, cause] = GENERATE(table<Settings, std::string>({
        {{{"geometry.height", "0.9"}}, "touches the far wall"},
        {{{"fence.position", "19.9"}}, "reaches an end"},
        {{{"fence.thickness", "0"}}, "thickness"},
        {{{"physics.reynolds", "-1"}}, "reynolds"},
        {{{"fluid.viscosity", "1"}, {"fluid.density", "1"}}, "not both"},
        {{{"boundary.outlet.type", "wall"}}, "there is no outlet"},
        {{{"boundary.inlet.speed", "0"}}, "nothing moves"},
        {{{"boundary.roof.v", "1"}}, "through the wall"},
        {{{"boundary.rooof.u", "1"}}, "did you mean \"roof\""},
        {{{"boundary.inlet.u", "sqrt(y - 5)"}}, "has no value"},
        {{{"mesh.size", "1e-4"}}, "limit"},
        {{{"station.s.at", "10, 5"}}, "lies on no wall"},
        {{{"probe.p.at", "10, 12"}}, "outside"},
    }));
    CHECK_THAT(refusal(coarse_fence().with(settings)), Contains(cause));
    CHECK_THAT(refusal(written("creeping-flow", "[geometry]\nshape = polygon\npoints = 0, 0, 1, 1, 1, 0, 0, 1\n")),
               Contains("crosses itself"));
}
