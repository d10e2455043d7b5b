from django.urls import path

from compliance.control import views

urlpatterns = [path("vents/<int:pk>/route/", views.route, name="batchvent-route")]
