/* The linker takes this file only if the user's code has no bqsim_host_main. */
#include "bqsim/host.h"

int main(int argc, char **argv);

int bqsim_host_main(int argc, char **argv)
{
    return main(argc, argv);
}
