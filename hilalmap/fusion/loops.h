/* The few element-wise loops that NumPy has no ufunc for, in the form of a ufunc's inner loop. */

enum { MOST_DEGREE = 6, TABLE_LENGTH = 256 };

#define LOOP(name) static void name(char **at, const npy_intp *cells, const npy_intp *stride, void *data)
#define AT(type, operand) (*(type *)(at[operand] + i * stride[operand]))

/* A byte in, and a float from the table out. */
LOOP(look_up) {
    const npy_intp count = *cells;
    for (npy_intp i = 0; i < count; i++) AT(float, 1) = ((const float *)data)[AT(npy_ubyte, 0)];
}

#define WHERE(name, type) LOOP(name) { \
    const char *mask = at[0], *yes = at[1], *no = at[2]; \
    const npy_intp count = *cells, by_mask = stride[0], by_yes = stride[1], by_no = stride[2]; \
    for (npy_intp i = 0; i < count; i++) \
        AT(type, 3) = *(const type *)(mask[i * by_mask] ? yes + i * by_yes : no + i * by_no); \
}

WHERE(where_byte, npy_ubyte)
WHERE(where_float, float)
WHERE(where_double, double)

static PyUFuncGenericFunction where_loops[] = {where_byte, where_float, where_double};
static char where_types[] = {
    NPY_BOOL, NPY_UBYTE, NPY_UBYTE, NPY_UBYTE,
    NPY_BOOL, NPY_FLOAT, NPY_FLOAT, NPY_FLOAT,
    NPY_BOOL, NPY_DOUBLE, NPY_DOUBLE, NPY_DOUBLE,
};

#define CAST(name, from, to) LOOP(name) { \
    const npy_intp count = *cells; \
    if (stride[0] == sizeof(from) && stride[1] == sizeof(to)) { \
        const from *given = (const from *)at[0]; \
        to *result = (to *)at[1]; \
        for (npy_intp i = 0; i < count; i++) result[i] = (to)given[i]; \
    } else { \
        for (npy_intp i = 0; i < count; i++) AT(to, 1) = (to)AT(from, 0); \
    } \
}

CAST(byte_to_byte, npy_ubyte, npy_ubyte)
CAST(byte_to_float, npy_byte, float)
CAST(float_to_float, float, float)
CAST(float_to_double, float, double)
CAST(double_to_float, double, float)
CAST(double_to_double, double, double)

static PyUFuncGenericFunction cast_loops[] = {
    byte_to_byte, byte_to_byte, byte_to_byte, byte_to_float,
    float_to_float, float_to_double, double_to_float, double_to_double,
};
static char cast_types[] = {
    NPY_BOOL, NPY_BYTE,    NPY_BOOL, NPY_UBYTE,    NPY_UBYTE, NPY_UBYTE,   NPY_BYTE, NPY_FLOAT,
    NPY_FLOAT, NPY_FLOAT,  NPY_FLOAT, NPY_DOUBLE,  NPY_DOUBLE, NPY_FLOAT,  NPY_DOUBLE, NPY_DOUBLE,
};

/* The operands are x, the coefficients from the highest power down, and the result. The build keeps
 * the compiler from merging a product and a sum, so each is rounded as NumPy would round it. */
#define HORNER(name, type, degree) LOOP(name) { \
    const npy_intp count = *cells; \
    int is_plain = count && stride[0] == sizeof(type) && stride[degree + 2] == sizeof(type); \
    for (int k = 0; k <= degree; k++) is_plain &= !stride[k + 1]; \
    if (is_plain) { \
        const type *x = (const type *)at[0]; \
        type coefficients[degree + 1], *result = (type *)at[degree + 2]; \
        for (int k = 0; k <= degree; k++) coefficients[k] = *(const type *)at[k + 1]; \
        for (npy_intp i = 0; i < count; i++) { \
            type value = coefficients[0]; \
            for (int k = 1; k <= degree; k++) value = value * x[i] + coefficients[k]; \
            result[i] = value; \
        } \
    } else { \
        for (npy_intp i = 0; i < count; i++) { \
            type value = AT(type, 1); \
            for (int k = 1; k <= degree; k++) value = value * AT(type, 0) + AT(type, k + 1); \
            AT(type, degree + 2) = value; \
        } \
    } \
}
#define HORNERS(degree) HORNER(float_##degree, float, degree) HORNER(double_##degree, double, degree)

HORNERS(1) HORNERS(2) HORNERS(3) HORNERS(4) HORNERS(5) HORNERS(6)

static PyUFuncGenericFunction horner_loops[MOST_DEGREE][2] = {
    {float_1, double_1}, {float_2, double_2}, {float_3, double_3},
    {float_4, double_4}, {float_5, double_5}, {float_6, double_6},
};
