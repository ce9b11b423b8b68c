/* Runs a list of element-wise loops over a grid, a short piece of a row at a time.
 *
 * The pieces stay in the processor's cache from the first loop to the last, and Python's lock is
 * released throughout. All but a few of the loops are NumPy's own, so the results are NumPy's too.
 */

#define PY_SSIZE_T_CLEAN
#define NPY_NO_DEPRECATED_API NPY_2_0_API_VERSION
#include <Python.h>
#include <numpy/arrayobject.h>
#include <numpy/ufuncobject.h>

#include "loops.h"

enum {
    AXES = 3,
    MOST_OPERANDS = MOST_DEGREE + 3,
    MOST_CELLS = 768,
    ALIGNMENT = 64,
    /* The gap matters: NumPy takes a slower loop, which rounds differently, if operands touch. */
    REGISTER_BYTES = MOST_CELLS * sizeof(double) + ALIGNMENT,
};

/* The result is the last operand. A register stands still `along` every axis, and an array moves. */
typedef struct {
    PyUFuncGenericFunction loop;
    void *data;
    const char *types;
    int operands;
    char *start[MOST_OPERANDS];
    npy_intp along[AXES][MOST_OPERANDS], stride[MOST_OPERANDS];
} Step;

static int refuse(const char *why) {
    PyErr_SetString(PyExc_ValueError, why);
    return -1;
}

static npy_intp item_size(int type) {
    switch (type) {
    case NPY_BOOL: case NPY_BYTE: case NPY_UBYTE: return 1;
    case NPY_FLOAT: return sizeof(float);
    case NPY_DOUBLE: return sizeof(double);
    default: return 0;
    }
}

static int read_table(Step *step, PyArrayObject *table) {
    static const char types[] = {NPY_BYTE, NPY_FLOAT};
    if (PyArray_TYPE(table) != NPY_FLOAT || !PyArray_ISCARRAY_RO(table) || PyArray_SIZE(table) != TABLE_LENGTH)
        return refuse("a table does not hold a float for every byte");
    *step = (Step){look_up, PyArray_DATA(table), types, 2};
    return 0;
}

static int read_ufunc(Step *step, PyUFuncObject *ufunc, int number) {
    if (!PyObject_TypeCheck((PyObject *)ufunc, &PyUFunc_Type) || ufunc->core_enabled || ufunc->nout != 1 ||
        ufunc->nargs > MOST_OPERANDS || number < 0 || number >= ufunc->ntypes || !ufunc->functions[number])
        return refuse("a step names no element-wise loop");
    void *data = ufunc->data ? ufunc->data[number] : NULL;
    *step = (Step){ufunc->functions[number], data, ufunc->types + number * ufunc->nargs, ufunc->nargs};
    return 0;
}

/* An array is read or written in place, broadcast to the grid. */
static int read_array(Step *step, int i, PyArrayObject *array, const npy_intp *shape) {
    int first = AXES - PyArray_NDIM(array), is_result = i == step->operands - 1;
    if (PyArray_TYPE(array) != step->types[i] || !PyArray_ISBEHAVED_RO(array) || first < 0)
        return refuse("an array does not suit its loop");
    for (int axis = 0; axis < AXES; axis++) {
        npy_intp length = axis < first ? 1 : PyArray_DIM(array, axis - first);
        if (length != shape[axis] && (length != 1 || is_result))
            return refuse("an array does not fit the grid");
        step->along[axis][i] = length == 1 ? 0 : PyArray_STRIDE(array, axis - first);
    }
    if (is_result && !PyArray_ISWRITEABLE(array))
        return refuse("a result cannot be written to its array");
    step->start[i] = PyArray_BYTES(array);
    step->stride[i] = step->along[AXES - 1][i];
    return 0;
}

/* A step is (ufunc or table, number of the ufunc's loop, operands). An operand is an array or a register. */
static int read_step(Step *step, PyObject *given, const npy_intp *shape, char *scratch, Py_ssize_t registers) {
    PyObject *function, *operands;
    int number;
    if (!PyTuple_Check(given))
        return refuse("a step is not a tuple");
    if (!PyArg_ParseTuple(given, "OiO!", &function, &number, &PyTuple_Type, &operands))
        return -1;
    if (PyArray_Check(function) ? read_table(step, (PyArrayObject *)function)
                                : read_ufunc(step, (PyUFuncObject *)function, number))
        return -1;
    if (PyTuple_GET_SIZE(operands) != step->operands)
        return refuse("a step has too many operands or too few");
    for (int i = 0; i < step->operands; i++) {
        PyObject *operand = PyTuple_GET_ITEM(operands, i);
        if (!item_size(step->types[i]))
            return refuse("a loop is for neither bytes nor floats");
        if (PyArray_Check(operand)) {
            if (read_array(step, i, (PyArrayObject *)operand, shape) < 0)
                return -1;
            continue;
        }
        Py_ssize_t place = PyLong_AsSsize_t(operand);
        if (place < 0 || place >= registers)
            return refuse("an operand is neither an array nor a register");
        step->start[i] = scratch + place * REGISTER_BYTES;
        step->stride[i] = item_size(step->types[i]);
    }
    return 0;
}

static void run_piece(const Step *step, npy_intp plane, npy_intp row, npy_intp column, npy_intp cells) {
    char *at[MOST_OPERANDS];
    for (int i = 0; i < step->operands; i++)
        at[i] = step->start[i] + plane * step->along[0][i] + row * step->along[1][i] + column * step->along[2][i];
    step->loop(at, &cells, step->stride, step->data);
}

static void sweep(const Step *steps, Py_ssize_t count, const npy_intp *shape) {
    /* Pieces of equal length, in whole vectors. */
    npy_intp width = shape[2], pieces = (width + MOST_CELLS - 1) / MOST_CELLS;
    npy_intp length = (width + pieces * ALIGNMENT - 1) / (pieces * ALIGNMENT) * ALIGNMENT;
    for (npy_intp plane = 0; plane < shape[0]; plane++)
        for (npy_intp row = 0; row < shape[1]; row++)
            for (npy_intp column = 0; column < width; column += length)
                for (Py_ssize_t i = 0; i < count; i++)
                    run_piece(&steps[i], plane, row, column, Py_MIN(length, width - column));
}

static PyObject *run(PyObject *module, PyObject *arguments) {
    PyObject *given;
    npy_intp shape[AXES];
    Py_ssize_t registers;
    if (!PyArg_ParseTuple(arguments, "O!(nnn)n", &PyTuple_Type, &given, shape, shape + 1, shape + 2, &registers))
        return NULL;
    if (shape[0] < 1 || shape[1] < 1 || shape[2] < 1 || registers < 0)
        return PyErr_Format(PyExc_ValueError, "the grid is empty, or the count of registers is negative");
    Py_ssize_t count = PyTuple_GET_SIZE(given);
    Step *steps = PyMem_Calloc(count, sizeof(Step));
    char *memory = PyMem_Calloc((size_t)registers + 1, REGISTER_BYTES);
    int failed = !steps || !memory;
    if (failed)
        PyErr_NoMemory();
    for (Py_ssize_t i = 0; i < count && !failed; i++) {
        char *aligned = memory + ALIGNMENT - (size_t)memory % ALIGNMENT;
        failed = read_step(&steps[i], PyTuple_GET_ITEM(given, i), shape, aligned, registers) < 0;
    }
    if (!failed) {
        Py_BEGIN_ALLOW_THREADS
        sweep(steps, count, shape);
        Py_END_ALLOW_THREADS
    }
    PyMem_Free(steps);
    PyMem_Free(memory);
    return failed ? NULL : Py_NewRef(Py_None);
}

static int add_ufunc(PyObject *module, const char *name, PyUFuncGenericFunction *loops, char *types, int count,
                     int inputs) {
    PyObject *ufunc = PyUFunc_FromFuncAndData(loops, NULL, types, count, inputs, 1, PyUFunc_None, name, "", 0);
    int status = PyModule_AddObjectRef(module, name, ufunc);
    Py_XDECREF(ufunc);
    return status;
}

/* where, cast, and horner_1 to horner_6 by degree. A ufunc keeps pointers to its name and its types. */
static int add_ufuncs(PyObject *module) {
    static char names[MOST_DEGREE][16], types[MOST_DEGREE][2 * MOST_OPERANDS];
    for (int i = 0; i < MOST_DEGREE; i++) {
        int degree = i + 1, operands = degree + 3;
        PyOS_snprintf(names[i], sizeof names[i], "horner_%d", degree);
        memset(types[i], NPY_FLOAT, operands);
        memset(types[i] + operands, NPY_DOUBLE, operands);
        if (add_ufunc(module, names[i], horner_loops[i], types[i], 2, operands - 1) < 0)
            return -1;
    }
    if (add_ufunc(module, "where", where_loops, where_types, Py_ARRAY_LENGTH(where_loops), 3) < 0)
        return -1;
    return add_ufunc(module, "cast", cast_loops, cast_types, Py_ARRAY_LENGTH(cast_loops), 1);
}

static PyMethodDef methods[] = {{"run", run, METH_VARARGS, "run(steps, shape, registers)"}, {NULL}};
static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "_engine", NULL, -1, methods};

PyMODINIT_FUNC PyInit__engine(void) {
    if (PyArray_ImportNumPyAPI() < 0 || PyUFunc_ImportUFuncAPI() < 0)
        return NULL;
    PyObject *module = PyModule_Create(&definition);
    if (module && add_ufuncs(module) < 0)
        Py_CLEAR(module);
    return module;
}
