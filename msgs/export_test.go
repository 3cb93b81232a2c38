package msgs

var TopicTypes = topicTypes
