// rhei calc. The named problems are those of Soulis, Computational Hydraulics (2015), chapter 2 and 4.4.
#include "support.hpp"

static Json calc(const std::string &arguments)
{
    const Outcome outcome = rhei("calc --json --table " + arguments);
    INFO(arguments << "\n" << outcome.err);
    REQUIRE(outcome.status == 0);
    return Json(outcome.out);
}

static std::string failure(const std::string &arguments, int status)
{
    const Outcome outcome = rhei("calc " + arguments);
    INFO(arguments << "\n" << outcome.out << outcome.err);
    REQUIRE(outcome.status == status);
    return outcome.err;
}

static Field unknowns(const Json &answer, int count)
{
    Field x;
    for (int k = 1; k <= count; k++)
        x.push_back(answer.number("results/x" + std::to_string(k)));
    return x;
}

TEST_CASE("calc integrates samples and formulas and tables")
{
    const Folder folder;
    const std::string trapez = "values=325,223,345,125,128,98,78,32,45,67,102,123 from=1 to=12",
                      simpson = "values=1.53,1.03,0.9,0.84,0.57 step=0.5";
    const std::string sine = "'f=sin(x)' from=0 to=pi ",
                      hydrograph = "f=" + folder.write("q.csv", "time [min],Q [l/s]\n0,0\n1,500\n4,0\n");
    const std::map<std::string, double> integrals = {
        {trapez + " method=trapezoid", 1467},
        {trapez, 1381.125},
        {simpson, 11.38 / 6},
        {sine + "intervals=8 method=trapezoid", 1.974231602},
        {sine + "intervals=16 method=trapezoid", 1.993570344},
        {sine + "intervals=8", 2.000269170},
        {sine + "intervals=9", 2.000221101},
        {sine + "intervals=16", 2.000016591},
        {"'f=x^3 - a*x' from=-1 to=3 intervals=5 --set parameters.a=2", 12},
        {hydrograph, 60}};
    for (const auto &[arguments, integral] : integrals)
        CHECK(std::abs(calc("integrate " + arguments).number("results/integral") - integral) < 1e-9);
    CHECK(calc("integrate " + hydrograph).number("rows/1/2") == Approx(15));
    CHECK_THAT(failure("integrate " + simpson + " from=1 to=5", 2), Contains("lie 1 apart"));
    CHECK_THAT(failure("integrate " + hydrograph + " method=simpson", 2), Contains("evenly spaced"));
    CHECK_THAT(failure("integrate f=1/x from=0 to=1", 2), Contains("no finite value at 0"));
    CHECK_THAT(failure("integrate f=x form=0 to=1", 2), Contains("did you mean \"from\""));
}

TEST_CASE("calc finds roots by the textbook methods")
{
    const auto [arguments, root, tolerance, count] = GENERATE(table<std::string, double, double, int>({
        {"polynomial=1,2,3,4 start=1.25 tolerance=1e-6", -0.605829586188, 1e-6, 8},
        {"'f=x^5 - x^4 + 3' from=1 to=-2 method=bisection tolerance=1e-6", -1.094041937384, 1e-6, 22},
        {"'f=(13.2 - 2*sin(x) + 4*cos(x))/5' start=1 method=fixed-point tolerance=1e-5", 1.964003671118, 1e-5, 23},
    }));
    const Json answer = calc("root " + arguments);
    CHECK(std::abs(answer.number("results/root") - root) < tolerance);
    CHECK(answer.number("results/iterations") == count);
}

TEST_CASE("calc keeps Newton inside a bracket")
{
    const std::map<std::string, double> roots = {
        {"polynomial=1,2,3,4 from=-2 to=2", -0.605829586188},
        {"f=x^5-x^4+3 from=-2 to=1", -1.094041937384},
        {"'f=5*x - 13.2 + 2*sin(x) - 4*cos(x)' from=0 to=3", 1.964003671118},
        {"f=x^3-2*x+2 derivative=3*x^2-2 from=-3 to=3", -1.769292354239},
        {"'f=atan(x)' from=-4 to=10", 0},
        {"'f=x + 2*log10(1e-4/3.7 + 2.51*x/1e5)' from=1 to=30", 7.349392486954},
        {"f=x-1 from=1 to=2", 1}};
    for (const auto &[arguments, root] : roots) {
        const Json answer = calc("root " + arguments);
        CHECK(std::abs(answer.number("results/root") - root) < 1e-10);
        CHECK(answer.number("results/iterations") <= 12);
    }
    CHECK_THAT(failure("root polynomial=2,-2,0,1 start=0", 3), Contains("no root after 1000"));
    CHECK_THAT(failure("root 'f=atan(x)' start=3", 3), Contains("no slope"));
    CHECK_THAT(failure("root 'f=tan(x)' from=1 to=2", 3), Contains("pole"));
    CHECK_THAT(failure("root f=x^2+1 from=-1 to=1", 2), Contains("must change sign"));
}

TEST_CASE("calc solves full systems")
{
    const Folder folder;
    const auto system = [&](const std::string &rows) { return "solve matrix=" + folder.write("a.csv", rows); };
    CHECK(largest_difference(unknowns(calc(system("1,-2,0,0,1\n-1,4,-2,0,2\n0,3,1,2,3\n0,0,-1,-1,4")), 4),
                             {10.5, 4.75, 3.25, -7.25}) < 1e-12);
    CHECK(calc(system("0,1,1,3\n1,1,2,7")).number("results/x1.2") == 4);
    std::string hilbert;
    for (int i = 1; i <= 6; i++) {
        double sum = 0;
        for (int j = 1; j <= 6; sum += 1.0 / (i + j++ - 1))
            hilbert += exactly(1.0 / (i + j - 1)) + " ";
        hilbert += exactly(sum) + "\n";
    }
    CHECK(largest_difference(unknowns(calc(system(hilbert)), 6), Field(6, 1)) < 1e-8);
    CHECK_THAT(failure(system("1,2,1\n2,4,1"), 3), Contains("singular"));
    CHECK_THAT(failure(system("1,2\n2,4"), 2), Contains("needs 3 columns"));

    // The printed answer belongs to 4.5 in the first row, where the listed data have 4.
    const std::string rest = ",30\n-4,15,6.3,5.9,9.2,-6\n0,-6,21.3,0.8,0,-40\n0,0,0,12.3,0.6,35.2\n0,0,0,0.2,10.2,21.8",
                      by = " method=gauss-seidel";
    const Json listed = calc(system("7,-4,0,5,4" + rest) + by);
    CHECK(largest_difference(unknowns(listed, 5), {0.158707209, -1.688913094, -2.457352884, 2.760172331, 2.083133876}) <
          2e-6);
    CHECK(listed.number("results/iterations") == 7);
    CHECK(largest_difference(unknowns(calc(system("7,-4,0,5,4.5" + rest) + by), 5),
                             {-0.013561522, -1.729991, -2.468924, 2.760172, 2.083134}) < 2e-6);
    for (const auto &[factor, sweeps] : std::map<std::string, int>{{"1", 12}, {"1.2", 21}, {"1.5", 98}}) {
        const Json over = calc(
            system(
                "4,-1,-1,-1,0,0,0\n0,4,-1,-1,-1,0,0\n0,0,4,-1,-1,-1,0\n0,0,0,4,1,1,10\n1,1,0,0,4,0,10\n0,0,1,1,0,4,5") +
            by + " relaxation=" + factor);
        CHECK(largest_difference(unknowns(over, 6), {1.049640, 1.225934, 1.082116, 1.890513, 1.931107, 0.506843}) <
              2e-6);
        CHECK(std::abs(over.number("results/iterations") - sweeps) <= 1);
    }
    CHECK_THAT(failure(system("1,2,3\n3,1,4") + by, 3), Contains("diverged"));
    CHECK_THAT(failure(system("0,1,1\n1,1,2") + by, 2), Contains("0 on the diagonal"));
}

TEST_CASE("calc solves tridiagonal systems")
{
    const Folder folder;
    const std::string method = GENERATE("thomas", "cyclic-reduction");
    const auto system = [&](const std::string &rows) {
        return "solve method=" + method + " matrix=" + folder.write("a.csv", rows);
    };
    CHECK(largest_difference(unknowns(calc(system("a,b,c,d\n0,1,-2,1\n0,-1,4,2\n5,3,1,3\n0,1,0,4")), 4),
                             {3.0 / 23, -10.0 / 23, 9.0 / 23, 4}) < 1e-14);
    CHECK_THAT(failure(system("0,1,1,1\n1,1,0,1"), 3), Contains("pivot of row"));
    for (const auto &[n, periodic] : std::vector<std::pair<int, bool>>{
             {1, false}, {2, false}, {37, false}, {1000, false}, {3, true}, {37, true}, {1000, true}}) {
        Field x;
        std::string rows;
        for (int i = 1; i <= n; i++)
            x.push_back(std::sin(0.1 * i));
        for (int i = 0; i < n; i++) {
            const double a = i > 0 || periodic ? -1 - std::sin(i + 1) / 2 : 0,
                         c = i + 1 < n || periodic ? -1 - std::cos(i + 1) / 2 : 0;
            rows += exactly(a) + ",3.5," + exactly(c) + "," +
                    exactly(a * x[(i + n - 1) % n] + 3.5 * x[i] + c * x[(i + 1) % n]) + "\n";
        }
        CHECK(largest_difference(unknowns(calc(system(rows)), n), x) < 1e-13);
    }
}

TEST_CASE("calc steps with the order of each method")
{
    const auto [method, at_20, error_40] =
        GENERATE(table<std::string, double, double>({{"euler", 0.193341899083, -3.232e-3},
                                                     {"heun", 0.200694563349, 1.675e-4},
                                                     {"ssp-rk3", 0.199950430133, -5.897e-6},
                                                     {"rk4", 0.200000654116, 3.971e-8}}));
    const std::string problem = "ode \"y'=-2*t*y^2\" y0=1 to=2 method=" + method;
    CHECK(std::abs(calc(problem + " steps=20").number("results/y") - at_20) < 1e-11);
    CHECK((calc(problem + " steps=40").number("results/y") - 0.2) / error_40 == Approx(1).epsilon(0.01));
}

TEST_CASE("calc follows a well-mixed volume and an orbit and a table")
{
    const Json mixed = calc("ode \"C'=15500/4.5e8 - 0.0015*C\" C0=0.0022 to=100 steps=10 method=rk4");
    CHECK(std::abs(mixed.number("rows/1/1") - 0.002509120247) < 1e-11);
    CHECK(std::abs(mixed.number("results/C") - 0.005092115127) < 1e-11);
    const Json controlled = calc("ode \"y'=-2*t*y^2\" y0=1 to=2");
    CHECK(std::abs(controlled.number("results/y") - 0.2) < 1e-8);
    CHECK(controlled.number("results/steps") < 60);
    const Json orbit = calc("ode \"x'=u\" \"y'=v\" \"u'=-x/hypot(x,y)^3\" \"v'=-y/hypot(x,y)^3\" x0=0.1 y0=0 u0=0 "
                            "'v0=sqrt(19)' to=2*pi tolerance=1e-10");
    CHECK(largest_difference({orbit.number("results/x"), orbit.number("results/y"), orbit.number("results/u"),
                              orbit.number("results/v")},
                             {0.1, 0, 0, std::sqrt(19)}) < 1e-5);
    CHECK(orbit.number("results/steps") < 450);
    const Folder folder;
    const std::string pulse = " --set series.q=" + folder.write("q.csv", "0,0\n500,0\n500,2\n501,2\n501,0");
    CHECK(std::abs(calc("ode \"V'=q\" V0=1 to=1000 every=300" + pulse).number("results/V") - 3) < 1e-12);
    CHECK(calc("ode \"h'=H\" \"H'=0\" h0=0 H0=2 to=1").number("results/h") == Approx(2));
    CHECK_THAT(failure("ode \"y'=y^2\" y0=1 to=2", 3), Contains("stuck at t = "));
    CHECK_THAT(failure("ode \"y'=1\" to=2", 2), Contains("y0="));
}
