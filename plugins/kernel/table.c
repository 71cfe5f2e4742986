/* Gathers one kernel's loops. */
#include "kernel/loops.h"

#define NAME_OF(kernel) #kernel
#define NAME(kernel) NAME_OF(kernel)

const NefKernel KERNEL_SYMBOL(nef_kernel) = {
    .name = NAME(NEF_KERNEL),
    .spike = KERNEL_SYMBOL(nef_spike),
    .list_awake = KERNEL_SYMBOL(nef_list_awake),
    .rate = KERNEL_SYMBOL(nef_rate),
    .decode = KERNEL_SYMBOL(nef_decode),
    .step_cells = KERNEL_SYMBOL(nef_step_cells),
    .learn = KERNEL_SYMBOL(nef_learn),
    .list_negative = KERNEL_SYMBOL(nef_list_negative),
    .rectify = KERNEL_SYMBOL(nef_rectify),
    .normals = KERNEL_SYMBOL(nef_normals),
    .multiply = KERNEL_SYMBOL(nef_multiply),
    .weigh = KERNEL_SYMBOL(nef_weigh),
    .echo = KERNEL_SYMBOL(nef_echo),
};
