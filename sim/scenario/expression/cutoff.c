#include "sim/scenario/expression/cutoff.h"

#include <math.h>

#include "sim/scenario/expression/syntax_tree.h"

double expression_cutoff_a(const struct expression *condition)
{
    const struct expression_node *root = condition->root;
    double limit;
    if (root->operation == OP_INSIDE && root->low == -INFINITY)
        limit = root->high;
    else if (root->operation == OP_OUTSIDE && root->high == INFINITY)
        limit = root->low;
    else
        return NAN;
    const struct expression_node *node = root->left;
    for (; node->operation == OP_ABS || node->operation == OP_LINEAR; node = node->left)
        if (node->operation == OP_LINEAR)
            limit = (limit - node->offset) / node->gain;
    return node->operation == OP_CELL_CURRENT && limit > 0 ? limit : NAN;
}
