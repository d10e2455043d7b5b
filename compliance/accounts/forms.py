from typing import Any

from django import forms
from django.contrib.auth import password_validation

from compliance.accounts.organizations import SETTINGS
from compliance.tenancy.models import Organization


class NewOrganizationForm(forms.ModelForm):
    class Meta:
        model = Organization
        fields = ["name", "slug", "time_zone", "units"]
        labels = {"name": "Organization's name"}
        help_texts = {"slug": "One word for its web addresses, such as acme. It cannot be changed."}
        widgets = {"time_zone": forms.Select({"data-offers-own-zone": True})}


class OrganizationForm(forms.ModelForm):
    class Meta:
        model = Organization
        fields = SETTINGS


class NewUserForm(forms.Form):
    email = forms.EmailField(max_length=254)
    name = forms.CharField(label="Your name", max_length=150, help_text="As the history will show it.")
    password = forms.CharField(
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text="At least 12 characters.",
        validators=[password_validation.validate_password],
    )
    password_again = forms.CharField(
        strip=False, widget=forms.PasswordInput({"autocomplete": "new-password"})
    )

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if "password" in data and data.pop("password_again", data["password"]) != data["password"]:
            self.add_error("password_again", "The two passwords differ.")
        return data
