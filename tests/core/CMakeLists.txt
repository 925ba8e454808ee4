iolab_c_test(every_link)
iolab_c_test(ifm_capture)
iolab_c_test(odd_peers)

add_subdirectory(control)
add_subdirectory(device)
add_subdirectory(ecat)
add_subdirectory(link)
add_subdirectory(master)
