# Run by CPack on the staged files: Debian wants man pages compressed, and archives stripped.
cmake_policy(VERSION 3.21)

file(GLOB_RECURSE pages ${CPACK_TEMPORARY_DIRECTORY}/*/iolab.1)
if(pages)
  execute_process(COMMAND gzip -9 --no-name ${pages} COMMAND_ERROR_IS_FATAL ANY)
endif()

file(GLOB_RECURSE archives ${CPACK_TEMPORARY_DIRECTORY}/*.a)
execute_process(COMMAND ${CPACK_IOLAB_STRIP} --strip-debug --enable-deterministic-archives ${archives}
                COMMAND_ERROR_IS_FATAL ANY)
