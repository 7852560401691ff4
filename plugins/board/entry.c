/* The linker takes this file only if the user's code has no bqsim_host_main. */
#include "plugins/board/board.h"

int main(int argc, char **argv);

int bqsim_host_main(int argc, char **argv)
{
    int result = main(argc, argv);
    board_list_ignored();
    return result;
}
