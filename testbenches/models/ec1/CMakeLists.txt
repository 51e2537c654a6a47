pintwin_gtest(ec1 SOURCES commands_test.cpp link_test.cpp network_test.cpp service_test.cpp LIBRARIES pintwin::ec1)
