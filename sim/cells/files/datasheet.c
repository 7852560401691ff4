#include "sim/cells/files/datasheet.h"

#include <math.h>

#include "models/core/numbers.h"
#include "sim/base/support/names.h"
#include "sim/base/units/units.h"
#include "sim/base/yaml/node.h"
#include "sim/cells/files/builtin.h"
#include "sim/cells/files/ocv_curve.h"
#include "sim/cells/files/read.h"
#include "sim/cells/files/schema.h"

/* How far a borrowed curve can be stretched, and still be that chemistry's. */
#define MOST_STRETCH_V 0.25

/* Chemistries as the built-ins name them, then as datasheets do. Format 1 had only lco and nca. */
static const struct alias {
    const char *names[12];
    const char *format_1_base;
    const struct ocv_curve *format_1_curve; /* where that lender's own is nothing like it */
} aliases[] = {
    {{"lco", "LiCoO2", "ICR", "lithium cobalt oxide", "Li-ion", "lithium-ion", "LiPo", "Li-polymer",
      "lithium polymer", "Li-ion polymer"},
     "lco",
     NULL},
    {{"nca", "LiNiCoAlO2", "NCR"}, "nca", NULL},
    {{"nmc", "NCM", "LiNiMnCoO2", "INR", "NMC111", "NMC532", "NMC622", "NMC811"}, "nca", NULL},
    {{"lfp", "LiFePO4", "IFR", "lithium iron phosphate"}, "lco-1100", &ocv_curve_phosphate},
};

/* The built-in of that name or, of those of that chemistry, the nearest in charge voltage. */
static bool find_base(const struct builtin_table *lenders, const char *chemistry, double charge_v,
                      struct cell_model *base, bool *found, struct error *error)
{
    for (size_t i = 0; i < lenders->count; i++) {
        struct cell_file builtin;
        if (!builtin_read(lenders, i, &builtin, error))
            return false;
        bool nearer =
            !*found || fabs(builtin.model.charge_v - charge_v) < fabs(base->charge_v - charge_v);
        if (names_equal(chemistry, lenders->cells[i].name) ||
            (nearer && names_equal(chemistry, builtin.chemistry))) {
            *base = builtin.model;
            *found = true;
        }
    }
    return true;
}

static bool refuse_incomplete(const struct node *root, const char *missing, struct error *error)
{
    const struct node *chemistry = node_find(root, "chemistry");
    struct name_hint hint = name_hint_for(chemistry ? chemistry->text : "");
    for (size_t i = 0; i < COUNT_OF(aliases); i++)
        name_hint_offer(&hint, aliases[i].names[0]);
    for (size_t i = 0; i < cells_builtin_count(); i++)
        name_hint_offer(&hint, cells_builtin_name(i));
    if (!chemistry)
        return fail_at(
            error, root->where,
            "'%s' is missing; give it, or add 'chemistry: lco' to borrow what is left out",
            missing);
    return fail_at(error, chemistry->where,
                   "no built-in cell of chemistry '%.80s' can lend the missing '%s'%s",
                   chemistry->text, missing, name_hint_text(&hint));
}

static bool check_complete(const struct node *root, struct error *error)
{
    for (size_t i = 0; i < cell_schema.key_count; i++)
        if (!cell_schema.keys[i].optional && !node_find(root, cell_schema.keys[i].name))
            return refuse_incomplete(root, cell_schema.keys[i].name, error);
    return true;
}

/* Moves the top of the curve and the protector along with the voltage limits. */
static void move_limits(struct cell_model *model, double charge_v, double cutoff_v)
{
    const int middle = CELL_OCV_POINTS / 2, last = CELL_OCV_POINTS - 1;
    double rise_v = charge_v - model->charge_v, fall_v = fmax(model->cutoff_v - cutoff_v, 0);
    double stretch = rise_v / (model->ocv_v[last] - model->ocv_v[middle]);
    for (int i = middle + 1; i <= last; i++)
        model->ocv_v[i] += stretch * (model->ocv_v[i] - model->ocv_v[middle]);
    model->protector.over_voltage.trip_v += rise_v;
    model->protector.over_voltage.release_v += rise_v;
    model->protector.under_voltage.trip_v -= fall_v;
    model->protector.under_voltage.release_v -= fall_v;
}

static bool borrow_base(int64_t format, const char *chemistry, double charge_v,
                        struct cell_model *base, bool *found, struct error *error)
{
    const struct alias *alias = NULL;
    for (size_t i = 0; i < COUNT_OF(aliases); i++)
        if (names_find(chemistry, aliases[i].names, COUNT_OF(aliases[i].names)) >= 0)
            alias = &aliases[i];
    if (format == 1 && !find_base(&builtin_format_1_cells, alias ? alias->format_1_base : chemistry,
                                  charge_v, base, found, error))
        return false;
    if (!*found)
        return find_base(&builtin_cells, alias ? alias->names[0] : chemistry, charge_v, base, found,
                         error);
    const struct ocv_curve *curve = alias ? alias->format_1_curve : NULL;
    if (curve) {
        move_limits(base, curve->charge_v, curve->cutoff_v);
        base->charge_v = curve->charge_v;
        base->cutoff_v = curve->cutoff_v;
        ocv_curve_apply(base, curve);
    }
    return true;
}

static bool adapt_base(const struct node *root, struct cell_model *model, struct error *error)
{
    double rated_ah = model->rated_ah, charge_v = model->charge_v, cutoff_v = model->cutoff_v;
    if (!cells_read_number(root, "capacity", &rated_ah, error) ||
        !cells_read_number(root, "charge-voltage", &charge_v, error) ||
        !cells_read_number(root, "cutoff-voltage", &cutoff_v, error))
        return false;
    if (fabs(charge_v - model->charge_v) > MOST_STRETCH_V && !node_find(root, "ocv"))
        return fail_at(error, node_find(root, "charge-voltage")->where,
                       "%s is more than %s from this chemistry's %s; give the cell's 'ocv' too",
                       units_text(charge_v, DIMENSION_VOLTAGE).text,
                       units_text(MOST_STRETCH_V, DIMENSION_VOLTAGE).text,
                       units_text(model->charge_v, DIMENSION_VOLTAGE).text);
    cell_scale(model, rated_ah);
    move_limits(model, charge_v, cutoff_v);
    return true;
}

/* As datasheets state it: for a small current that has flowed for 10 s, at half charge. */
static double dc_resistance_ohm(const struct cell_model *model)
{
    const int middle = CELL_OHM_POINTS / 2;
    double ohm = model->series.ohm[middle] + model->transfer.ohm[middle];
    for (int i = 0; i < CELL_BRANCHES; i++)
        ohm -= model->branches[i].resistance.ohm[middle] * expm1(-10 / model->branches[i].tau_s);
    return ohm;
}

static bool apply_resistance(const struct node *root, struct cell_model *model, struct error *error)
{
    double wanted_ohm = NAN, present_ohm = dc_resistance_ohm(model);
    if (!cells_read_number(root, "resistance", &wanted_ohm, error))
        return false;
    if (isnan(wanted_ohm))
        return true;
    if (present_ohm < 1e-9)
        return fail_at(error, node_find(root, "resistance")->where,
                       "'resistance' scales the circuit's resistances, but they are all 0");
    cell_scale_resistance(model, wanted_ohm / present_ohm);
    return true;
}

bool cells_read_with_defaults(const struct node *root, struct cell_file *file, struct error *error)
{
    const struct node *chemistry = node_find(root, "chemistry");
    double charge_v = 4.2;
    int64_t format;
    bool inherits = false;
    *file = (struct cell_file){0};
    if (!cells_check_top_level(root, &format, error) ||
        (chemistry && chemistry->kind != NODE_EMPTY && !node_text(chemistry, error)) ||
        !cells_read_number(root, "charge-voltage", &charge_v, error) ||
        (chemistry &&
         !borrow_base(format, chemistry->text, charge_v, &file->model, &inherits, error)))
        return false;
    file->model.name[0] = '\0';
    return (inherits ? adapt_base(root, &file->model, error) : check_complete(root, error)) &&
           cells_read(root, inherits, file, error) && apply_resistance(root, &file->model, error);
}
