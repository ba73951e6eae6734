/* Forward Euler for the reaction-diffusion model, with ghost cells and a vectorised inner loop. */

static void no_flux(double *f, int width, int height) {
    int row = height + 2;
    for (int y = 1; y <= height; y++) {
        f[y] = f[row + y];
        f[(width + 1) * row + y] = f[width * row + y];
    }
    for (int x = 1; x <= width; x++) {
        f[x * row] = f[x * row + 1];
        f[x * row + height + 1] = f[x * row + height];
    }
}

static void euler(double *restrict u, double *restrict v, double *restrict new_u,
                  double *restrict new_v, int width, int height, const double *p) {
    const double alpha = p[0], beta = p[1], gamma = p[2], du = p[3], dv = p[4], dt = p[5];
    const long row = height + 2;
    no_flux(u, width, height);
    no_flux(v, width, height);
    for (long x = 1; x <= width; x++)
        for (long i = x * row + 1; i <= x * row + height; i++) {
            double meals = u[i] * v[i] / (1 + beta * u[i]);
            double lap_u = u[i - row] + u[i + row] + u[i - 1] + u[i + 1] - 4 * u[i];
            double lap_v = v[i - row] + v[i + row] + v[i - 1] + v[i + 1] - 4 * v[i];
            new_u[i] = u[i] + dt * (alpha * (u[i] * (1 - u[i]) - meals) + du * lap_u);
            new_v[i] = v[i] + dt * (beta * meals - gamma * v[i] + dv * lap_v);
        }
}

/* `fields` is u, v and room for their successors. `time_steps` is even. */
void step(double *fields, int width, int height, int time_steps, const double *parameters) {
    long size = (long)(width + 2) * (height + 2);
    double *u = fields, *v = u + size, *other_u = v + size, *other_v = other_u + size;
    for (int t = 0; t < time_steps; t += 2) {
        euler(u, v, other_u, other_v, width, height, parameters);
        euler(other_u, other_v, u, v, width, height, parameters);
    }
}
