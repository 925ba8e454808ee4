iolab_c_test(memory test_allocations)
iolab_c_test(runner)
