apiVersion: v2
name: dishflow
description: Workers and the console for SKA-Mid dishes, on an existing Temporal cluster
type: application
version: 0.1.0
appVersion: 0.1.0
