// Runs an exported servo controller, in double and in single precision, on a motor that moves in
// substeps. export_run_test.go exports the two, gives the numbers on standard input, and reads the figures.

#include <math.h>
#include <stdint.h>
#include <stdio.h>

#include "single.c"
#include "wide.c"

enum { N = 4, COLUMNS = N + 3, LINE = 256 }; // N is for the angle, the speed, the current and the load's torque

static double next(void)
{
    double value = NAN;
    return scanf("%lf", &value) == 1 ? value : NAN;
}

// Returns a uniform draw of variance 1.
static double draw(void)
{
    static uint64_t seed = 1;
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return ((double)(seed >> 11) * 0x1p-53 - 0.5) * sqrt(12);
}

int main(void)
{
    const int in_single = next(), steps = next(), settled = next(), substeps = next(), late = next();
    const double clip = next(), target = next(), load = next(), gusts = next(), ripple = next(), jitter = next();
    double a[N][COLUMNS], x[N] = {0}, line[LINE] = {0}; // a has columns for the voltage, what drives the load, and any white noise
    for (int i = 0; i < N * COLUMNS; i++) {
        a[i / COLUMNS][i % COLUMNS] = next();
    }

    struct wide_state wide;
    struct single_state single;
    wide_init(&wide);
    single_init(&single);
    double peak = 0, offset = 0, squares[N] = {0};
    for (int t = 0, now = 0; t < steps && fabs(x[0]) < 1e9; t++) {
        double u, y = x[0] + jitter * draw();
        if (in_single) {
            float out, in = y, r = target;
            single_step(&single, &out, &in, &r);
            u = out = fmin(fmax(out, -clip), clip);
            single_predict(&single, &out);
        } else {
            wide_step(&wide, &u, &y, &target);
            u = fmin(fmax(u, -clip), clip);
            wide_predict(&wide, &u);
        }
        peak = fmax(peak, fabs(x[0]));
        if (t >= settled) {
            const double signals[N] = {x[0] - target, x[1], x[2], u};
            for (int i = 0; i < N; i++) {
                squares[i] += signals[i] * signals[i] / (steps - settled);
            }
            offset += signals[0] / (steps - settled);
        }
        for (int s = 0; s < substeps; s++, now++) {
            line[(now + late) % LINE] = u;
            const double from[COLUMNS] = {x[0], x[1], x[2], x[3], line[now % LINE], load + gusts * draw(), ripple * draw()};
            for (int i = 0; i < N; i++) {
                x[i] = 0;
                for (int j = 0; j < COLUMNS; j++) {
                    x[i] += a[i][j] * from[j];
                }
            }
        }
    }
    printf("%.17g %.17g %g %g %g %g\n", peak, offset, sqrt(squares[0]), sqrt(squares[1]), sqrt(squares[2]), sqrt(squares[3]));
    return 0;
}
