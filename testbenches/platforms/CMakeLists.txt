add_subdirectory(files)
add_subdirectory(cli)
add_subdirectory(bridge)
add_subdirectory(clients)
